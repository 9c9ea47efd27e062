#include "dwarf/referred.h"

#include "dwarf/locations/die_location.h"
#include "dwarf/locations/references.h"
#include "dwarf/types/type_reader.h"

static struct referred_die *read_referred(struct referred_die *referred)
{
    if (referred->is_read)
        return referred;
    referred->is_read = true;
    struct die die = die_open(referred->reader, referred->id);
    if (die.handle) {
        referred->locations = variable_locations(&die, die_type(&die));
        referred->number = variable_as_number(&die, die_type(&die), 0);
    }
    return referred;
}

const struct location_list *referred_locations(struct referred_die *die)
{
    return &read_referred(die)->locations;
}

const struct location_list *referred_number(struct referred_die *die)
{
    return &read_referred(die)->number;
}
