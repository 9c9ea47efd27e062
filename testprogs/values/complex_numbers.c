// Complex numbers are structs, and each width is returned in other registers.
#include <complex.h>

static float complex in_one_register(float real)
{
    return real + 2.5F * I; //> $return = {real: 1.5, imag: 2.5}
}

static double complex in_two_registers(double complex z)
{
    //> $arguments = (z: {real: 1.5, imag: 2.5})
    //> $return = {real: -1.5, imag: -2.5}
    return -z;
}

static long double complex on_the_x87_stack(double complex z)
{
    return z; //> $return = {real: -1.5, imag: -2.5}
}

int main(void)
{
    float complex narrow = in_one_register(1.5F);
    double complex wide = in_two_registers(narrow);
    long double complex widest = on_the_x87_stack(wide);
    //> narrow = {real: 1.5, imag: 2.5}
    //> wide = {real: -1.5, imag: -2.5}
    //> widest = {real: -1.5, imag: -2.5}
    return creall(widest) == -1.5L ? 0 : 1;
}
