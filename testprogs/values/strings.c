// Text is shown to its NUL or to the end of its array, as valid UTF-8.
struct badge {
    char initials[2];
    char name[6];
};

int main(void)
{
    const char *empty = "", *none = 0;
    const char *awkward = "\"q\"\\\t\n\001";
    const char *unicode = "\xc3\xa9\xe2\x82\xac";
    const char *broken = "a\xff\xc3z";
    char buffer[8] = "abc\0def";
    struct badge badge = { { 'A', 'L' }, "Ada" };
    char *alias = buffer;
    //> empty = ""
    //> none = nil
    //> awkward = "\"q\"\\\t\n\u0001"
    //> unicode = "é€"
    //> broken = "a\\xFF\\xC3z"
    //> buffer = "abc"
    //> badge = {initials: "AL", name: "Ada"}
    buffer[3] = '-';
    return 0; //> alias = "abc-def"
}
