// Looks up a module's functions, symbols, imports and bytes.
#pragma once

#include "tracer/plan/core/plan_types.h"

// The function with debug information that holds `address`, or NULL.
struct function_plan *module_function_at(const struct module_plan *module, uint64_t address);

// Demangled. `symbol` must be a name from the module's file.
const char *module_readable_name(const struct module_plan *module, const char *symbol);

// The name of the function that holds `address`, from DWARF or the symbol table, or NULL.
const char *module_name_at(const struct module_plan *module, uint64_t address, uint64_t *start);

// The address of a symbol that the module defines, or 0.
uint64_t module_symbol(const struct module_plan *module, const char *name);

// The same for a function that is to be patched: see dwarf/frames/function_bounds.h.
uint64_t module_function_symbol(const struct module_plan *module, const char *name);

bool module_imports(const struct module_plan *module, const char *name);

// Whether it defines or imports this function.
bool module_uses(const struct module_plan *module, const char *name);

// The slot that the PLT entry at `address` jumps through; 0 if there is no such entry.
uint64_t module_stub_slot(const struct module_plan *module, uint64_t address);
// The name of what the loader puts into this slot, or NULL. The first does not demangle it.
const char *module_import_symbol(const struct module_plan *module, uint64_t slot);
const char *module_import_name(const struct module_plan *module, uint64_t slot);
// The name of the function outside the debug information that `call` goes to, or NULL.
const char *module_callee_name(const struct module_plan *module, const struct instruction *call);

// The file's bytes for [address, address + size), or NULL.
const uint8_t *module_bytes(const struct module_plan *module, uint64_t address, uint64_t size);

// Whether the address lies among the variables or constants of a module with debug information.
bool module_has_data_at(const struct module_plan *module, uint64_t address);

// Whether the file's own code has an instruction that traps and ends with the byte at `address`.
bool module_has_own_trap(const struct module_plan *module, uint64_t address);

// Warns, once, if this source file of the module has been changed since it was built.
void module_check_source(const struct plan *plan, const struct module_plan *module,
                         const char *path);

// Both go by the name. A static program holds the C library itself.
bool binary_may_hold_libc(const struct binary *binary);
bool binary_is_loader(const struct binary *binary);
