/* What a folder's pictures show: where its tables are, its title, and its units. */
#ifndef TG_APP_OUTPUT_SUBJECT_H
#define TG_APP_OUTPUT_SUBJECT_H

#include "app/output/drawing.h"
#include "app/output/phrase.h"
#include "text/json.h"
#include "validate/units.h"

typedef struct {
  TgDrawing *drawing;
  const char *folder;
  TgPhrase title; /* it may hold a user's text */
  TgScales scales;
  double eps;           /* 0 unless there is just one */
  const json_t *record; /* run.json, or NULL */
} TgSubject;

/* From run.json, which it borrows. Where that does not name the walls, they are taken from sweep.json. */
TgSubject TgSubjectOf(TgDrawing *drawing, const char *folder, const json_t *record);

/* A stored number times the factor is in that unit. Where the unit is not known, they are 1 and "". */
typedef struct {
  double factor;
  char symbol[16];
} TgShownUnit;

/* For numbers in an SI unit, with a prefix that suits their size where the unit takes one. */
TgShownUnit TgShowSi(const char *symbol, double size);

/* For dimensionless numbers of that kind and size. */
TgShownUnit TgShowUnit(const TgSubject *subject, TgUnit unit, double size);

/* "name (unit)", or just the name. */
TgPhrase TgUnitLabel(const char *name, TgShownUnit unit);

#endif
