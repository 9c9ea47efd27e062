// A switch that is dense enough to become a jump table.
static int score(int face)
{
    int points = 0;
    switch (face) {
    case 0:
        points = 5; //> each face = 0
        break;
    case 1:
        points = 7; //> each face = 1
        // fall through
    case 2:
        points += 11; //> each points = 7; 0
        break;
    case 3:
        return 13; //> $return = 13
    case 4:
        points = 17; //> each face = 4
        break;
    case 5:
        points = 19; //> each face = 5
        break;
    default:
        points = -1; //> each face = -1; 6
    }
    return points; //> each points = -1; 5; 18; 11; 17; 19; -1
}

int main(void)
{
    int total = 0;
    for (int face = -1; face <= 6; face++)
        total += score(face);
    return total - 81;
}
