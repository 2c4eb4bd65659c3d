/* Doubles as formula text, whatever the locale. */
#ifndef TG_GEOMETRY_DECIMAL_H
#define TG_GEOMETRY_DECIMAL_H

typedef struct {
  char text[32];
} TgDecimal;

/* The shortest of 15, 16 and 17 digits that reads back as the finite value. */
TgDecimal TgDecimalOf(double value);

#endif
