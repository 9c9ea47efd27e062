// 128-bit integers as locals, arguments and results.
static __int128 negate(__int128 number)
{
    //> $arguments = (number: 1267650600228229401496703205376)
    //> $return = -1267650600228229401496703205376
    return -number;
}

int main(void)
{
    __int128 small = -5;
    __int128 large = negate((__int128)1 << 100);
    unsigned __int128 most = ~(unsigned __int128)0;
    __int128 least = (__int128)((unsigned __int128)1 << 127);
    //> small = -5
    //> kind(small) = Int
    //> large = -1267650600228229401496703205376
    //> most = 340282366920938463463374607431768211455
    //> least = -170141183460469231731687303715884105728
    return 0;
}
