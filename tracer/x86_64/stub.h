// The layout of the stub that calls the probe. It spares the program's stack, red zone and flags.
#pragma once

enum {
    STUB_SWITCH = 9,  // after  mov %rsp, %gs:BLOCK_PROGRAM_STACK
    STUB_PUSH = 18,   // after  mov %gs:BLOCK_SELF, %rsp
    STUB_CALL = 23,   // after  push $argument
    STUB_RETURN = 28, // after  call probe
    STUB_SIZE = 29,   // after  pop %rsp
};
