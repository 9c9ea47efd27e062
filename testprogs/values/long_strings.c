// --text cuts a string only if it is longer.
//! options: --text 5
int main(void)
{
    const char *fits = "12345", *spills = "123456";
    char array[] = "abcdefgh";
    //> fits = "12345"
    //> cut(fits) = none
    //> spills = "12345..."
    //> cut(spills) = text
    //> array = "abcde..."
    return 0;
}
