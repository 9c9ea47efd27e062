// The registers by their role, and the layout of a frame. Registers have their DWARF numbers.
//
//     GENERAL_REGISTERS           how many there are; they are numbered from 0
//     STACK_POINTER, FRAME_POINTER
//     BASE_POINTER                may lead to the variables of a frame that is aligned at run time
//     STATIC_CHAIN_REGISTER       passes a nested function the frame around it
//     RETURN_ADDRESS_COLUMN       of the call frame information
//     RESULT_REGISTER             holds an integer result, or the address of one in memory
//     SECOND_RESULT_REGISTER
//     FIRST_ARGUMENT_REGISTER     and so on, up to the fourth
//     ARGUMENT_REGISTERS          how many integers are passed in registers
//     FLOAT_ARGUMENT_REGISTERS    how many floating point numbers are
//     FIRST_VECTOR_REGISTER, VECTOR_REGISTERS, VECTOR_SIZE
//     VECTOR_STATE_SIZE           of the image that holds the vector and floating point registers
//     VECTOR_STATE_OFFSET         of the first vector register in that image
//     EXCHANGE_DONE_FLAG          is set in the flags if a compare-and-exchange has stored
//     BLOCK_REGISTER_NAME         the register by which a thread finds its struct thread_block
//     RED_ZONE_SIZE               the bytes below the stack pointer that a leaf function may use
//     ENTRY_CFA_OFFSET            from the stack pointer, at a function's entry and at its return
//     FRAME_POINTER_CFA_OFFSET    from the frame pointer, in a function that has set it up
//     CANARY_OFFSET               of the stack protector's canary, from the thread pointer
//     THREAD_VECTOR_OFFSET        of glibc's pointer to the thread-local blocks, likewise
//     LONG_DOUBLE_BYTES           without its padding
#pragma once

#include "abi/port.h"

#include PORT_REGISTERS
