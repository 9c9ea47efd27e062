// An enum is its name, a set of flags, or else its number.
enum slope { DOWN = -1, LEVEL, UP, CLIFF = 90 };
enum access { READ = 1, WRITE = 2, RUN = 4 };

int main(void)
{
    enum slope steep = CLIFF, negative = DOWN, nameless = (enum slope)45;
    enum access one = WRITE, two = READ | RUN, extra = READ | WRITE | 0x10;
    //> steep = CLIFF
    //> type(steep) = enum slope
    //> negative = DOWN
    //> nameless = 45
    //> kind(nameless) = Int
    //> one = WRITE
    //> two = READ | RUN
    //> extra = READ | WRITE | 0x10
    return 0;
}
