// The layout of the stub that calls the probe. It spares the program's stack, red zone and flags.
#pragma once

// The offset of `flags` in a struct probe_frame.
#define PROBE_FRAME_FLAGS 144

#ifndef __ASSEMBLER__

enum {
    STUB_PUSH = 18,   // after  mov %rsp, %gs:BLOCK_PROGRAM_STACK;  mov %gs:BLOCK_SELF, %rsp
    STUB_RETURN = 28, // after  push $argument;  call probe
    STUB_SIZE = 29,   // after  pop %rsp
};

// The layout of a door, which asks whether the thread comes straight from moved code. It spares the
// same things.
enum {
    DOOR_BORROWS = 9, // after  mov %rcx, %gs:BLOCK_SCRATCH
    DOOR_STUB = 35,   // after the test, and  mov %gs:BLOCK_SCRATCH, %rcx
    DOOR_PASSED = 69, // after the stub, and a jump
    DOOR_SIZE = 83,   // after  mov %gs:BLOCK_SCRATCH, %rcx  and a jump
};

#endif
