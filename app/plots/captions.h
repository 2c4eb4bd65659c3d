/* How pictures and reports word a folder's numbers, its cases and its problem. */
#ifndef TG_APP_PLOTS_CAPTIONS_H
#define TG_APP_PLOTS_CAPTIONS_H

#include "app/plots/folder.h"

/* ---- Units ---- */

/* A stored number times the factor is in that unit. Where the unit is not known, they are 1 and "". */
typedef struct {
  double factor;
  char symbol[16];
} TgShownUnit;

/* For numbers in an SI unit, with a prefix that suits their size where the unit takes one. */
TgShownUnit TgShowSi(const char *symbol, double size);

/* For the folder's dimensionless numbers of that kind and size. */
TgShownUnit TgShowUnit(const TgFolder *folder, TgUnit unit, double size);

/* "name (unit)", or just the name. */
TgPhrase TgUnitLabel(const char *name, TgShownUnit unit);

/* "10 µm", or just the number. */
TgPhrase TgAmount(double stored, TgShownUnit unit, int digits);

/* ---- What differs among the cases ---- */

typedef struct {
  const char *name; /* a user's text */
  TgPhrase column;
  TgShownUnit unit;
  int digits; /* enough to tell its values apart */
} TgParameter;

TgParameter TgParameterOf(TgFolder *folder, const TgResult *table, const char *name, const char *column);

enum { TG_MOST_PARAMETERS = 9 };
typedef struct {
  const TgResult *table;
  bool is_family;
  bool shows_eps; /* named cases that share one need not */
  int count;
  TgParameter items[TG_MOST_PARAMETERS];
} TgParameters;

/* For the rows of a table. Those of a family are its varied names, and stand in that table. Those of a batch
 * stand in case_parameters.csv, and count only if that has the same rows. */
TgParameters TgFolderParameters(TgFolder *folder, const TgResult *table);

/* "depth = 4 µm, v0 = 2 m/s", or "case 4 (depth = 0.7)". */
TgPhrase TgCaseName(const TgParameters *parameters, size_t row);

/* ---- The title ---- */

/* The walls, the drive and eps, and then the note, which may be "". It may hold a user's text. */
TgPhrase TgFolderTitle(TgFolder *folder, const char *note);

#endif
