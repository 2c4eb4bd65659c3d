/* The names of units, through UDUNITS-2. Its database is read when a name first needs it. Any thread may call
 * these, and they print nothing. Brackets and blanks around a name are passed over. */
#ifndef TG_TEXT_UNIT_H
#define TG_TEXT_UNIT_H

#include "base/status.h"

/* How many of the SI unit, such as "Pa.s", make one of the unit, such as "cP". 0 if the unit is unknown, or
 * measures something else. */
double TgUnitSize(const char *unit, const char *si);

#define TG_LENGTH_SYMBOLS "km, m, cm, mm, um, nm, pm, angstrom, ft, in, mil, uin"

/* Metres in one of those units, by any of its names and in any letter case; 0 for every other word. UDUNITS
 * has more lengths, but a table's "rod", "chain" or "am" is none. */
double TgLengthUnit(const char *unit);
/* The way back: "mm" for 1e-3, and "" for 0. */
const char *TgLengthSymbol(double metres);

/* Fails if the database was needed and could not be read, so that a known unit may have got the size 0. */
TgStatus TgCheckUnitDatabase(void);

#endif
