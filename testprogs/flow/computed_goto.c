// An interpreter that jumps through the addresses of its labels.
enum { ADD, DOUBLE, HALT };

static int interpret(const unsigned char *code)
{
    static void *const handlers[] = { &&add, &&twice, &&halt };
    int value = 0;
    goto *handlers[*code++];
add:
    value += 3; //> each value = 0; 6
    goto *handlers[*code++];
twice:
    value *= 2; //> each value = 3; 9; 18
    goto *handlers[*code++];
halt:
    return value; //> $return = 36
}

int main(void)
{
    static const unsigned char code[] = { ADD, DOUBLE, ADD, DOUBLE, DOUBLE, HALT };
    return interpret(code) - 36;
}
