/* The options of one command, read from the command line and from options files before PETSc starts. */
#ifndef TG_VALIDATE_PROBLEM_OPTIONS_H
#define TG_VALIDATE_PROBLEM_OPTIONS_H

#include "geometry/curve/curve.h"
#include "text/json.h"
#include "text/quantity.h"

enum { TG_MAX_OPTION_GROUPS = 12 };

/* A group is an array of these that ends with {0}. */
typedef struct {
  const char *name;        /* without the dash */
  const char *placeholder; /* such as "N" in the help; NULL for a flag. "FILE" is also sought beside the
                              options file that names it */
  const char *fallback;    /* the default; NULL if there is none, or if it depends on other options */
  const char *help;
} TgOption;

/* What a command accepts. Where two groups have an option of one name, the later one holds. */
typedef struct {
  const TgOption *groups[TG_MAX_OPTION_GROUPS];
  const char *operand; /* the placeholder of the one word without a dash that it needs, or NULL */
  bool solver;         /* it solves, so it takes PETSc's options too */
  bool writes_nothing; /* so the files that it names need no protection */
} TgGrammar;

typedef struct TgOptions TgOptions;

/* The grammar must outlive the options. */
TgStatus TgOptionsCreate(const TgGrammar *grammar, TgOptions **options);
void TgOptionsDestroy(TgOptions *options);

/* Whether it is the grammar's or, if that solves, PETSc's. */
bool TgOptionsAccept(const TgOptions *options, const char *name);

/* A later value replaces an earlier one, but assignments (placeholder "NAME=...") add up. name has no dash,
 * and value is NULL if none was given. Refuses a name that is neither the grammar's nor PETSc's. file is the
 * one that the setting stands in, or NULL. */
TgStatus TgOptionsSet(TgOptions *options, const char *name, const char *value, const char *file);
/* Takes a value that other options have checked and resolved, if they have one. Assignments go before its
 * own. */
TgStatus TgOptionsCopy(TgOptions *options, const TgOptions *from, const char *name);
/* Takes a name that is not set, too. */
void TgOptionsUnset(TgOptions *options, const char *name);
TgStatus TgOptionsSetOperand(TgOptions *options, const char *word);

/* What a caller of the library gives in place of a wall's text: a curve, or the rows of a profile. */
typedef struct {
  const TgCurve *curve;
  size_t count;
  const double *x, *z;
} TgGivenShape;

/* The options borrow the shape. The second gives NULL for an option that was set as text, or not at all. */
TgStatus TgOptionsSetShape(TgOptions *options, const char *name, const TgGivenShape *shape);
const TgGivenShape *TgOptionShape(const TgOptions *options, const char *name);

/* A label is a name with a text, which the tables carry as a column. The options own the object, which may be
 * NULL. */
TgStatus TgOptionsAddLabel(TgOptions *options, const char *name, const char *text);
const json_t *TgOptionsLabels(const TgOptions *options);

/* The grammar's options, each once, for index = 0, 1, ...; NULL after the last. */
const TgOption *TgGrammarOption(const TgGrammar *grammar, int index);
const TgOption *TgGrammarFind(const TgGrammar *grammar, const char *name);
const TgGrammar *TgOptionsGrammar(const TgOptions *options);

/* 1 for true, yes, on or 1; 0 for their opposites; -1 for any other word. */
int TgTruthOf(const char *word);

/* Whether the user gave the option; for a flag, whether it is on. */
bool TgOptionGiven(const TgOptions *options, const char *name);

/* The user's value, or else the fallback, or else NULL. */
const char *TgOptionText(const TgOptions *options, const char *name);

/* These leave *value alone if there is no text. Their messages name the option. */
TgStatus TgOptionNumber(const TgOptions *options, const char *name, double *value);
TgStatus TgOptionPositive(const TgOptions *options, const char *name, double *value);
TgStatus TgOptionInteger(const TgOptions *options, const char *name, int low, int high, int *value);
TgStatus TgOptionLength(const TgOptions *options, const char *name, TgLength *length);
TgStatus TgOptionOrder(const TgOptions *options, const char *name, int *order);

/* As TgBlame, with "-name". */
TgStatus TgOptionBlame(TgStatus status, const char *name);

const char *TgOptionsOperand(const TgOptions *options);

/* PETSc's options, by name, for index = 0, 1, ...; false after the last. *value may be NULL. */
bool TgOptionsForPetsc(const TgOptions *options, int index, const char **name, const char **value);

#endif
