/* Units: their names, and the way from the dimensionless variables to SI. */
#ifndef TG_TEXT_UNITS_H
#define TG_TEXT_UNITS_H

#include <stdbool.h>

#include "text/status.h"

/* ---- The names of units, through UDUNITS-2. Its database is read when a name first needs it. Any thread may
 * call these, and they print nothing. Brackets and blanks around a name are passed over. ---- */

/* How many of the SI unit, such as "Pa.s", make one of the unit, such as "cP". 0 if the unit is unknown, or
 * measures something else. */
double TgUnitSize(const char *unit, const char *si);

#define TG_LENGTH_SYMBOLS "km, m, cm, mm, um, nm, pm, angstrom, ft, in, mil, uin"

/* Metres in one of those units, by any of its names and in any letter case; 0 for every other word. UDUNITS
 * has more lengths, but a table's "rod", "chain" or "am" is none. */
double TgLengthUnit(const char *unit);
/* Whether what stands before the unit, in its text, may be a garbled micro: "z (?m)", or MATLAB's "z__m_". */
bool TgMayHideMicro(const char *text, const char *unit);
/* The way back: "mm" for 1e-3, and "" for 0. */
const char *TgLengthSymbol(double metres);

/* Fails if the database was needed and could not be read, so that a known unit may have got the size 0. */
TgStatus TgCheckUnitDatabase(void);

/* ---- y = 1 stands for a height H, x = 1 for the period W = H/eps, and u = 1 for 1 m/s. Flux, forces and
 * conductance are per unit width, and forces are those on one period. ---- */

typedef struct {
  double height;    /* H in metres; 0 if it is not known */
  double viscosity; /* in Pa s; 0 unless results in SI are wanted */
  /* With a viscosity. */
  double width;               /* in metres; 0 if it is not given */
  double ambient, cavitation; /* absolute pressures, in Pa */
} TgScales;

typedef enum {
  TG_UNIT_X,           /* m */
  TG_UNIT_Y,           /* m */
  TG_UNIT_FLUX,        /* m^2/s */
  TG_UNIT_PRESSURE,    /* Pa */
  TG_UNIT_SHEAR,       /* Pa: the stress that goes with u_y */
  TG_UNIT_DRAG,        /* N/m */
  TG_UNIT_LOAD,        /* N/m */
  TG_UNIT_CONDUCTANCE, /* m^2/(Pa s) */
  TG_UNIT_NONE,
} TgUnit;

/* What a dimensionless 1 of that kind is in SI. */
double TgUnitInSi(TgScales scales, double eps, TgUnit unit);

#endif
