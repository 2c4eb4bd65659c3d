/* Options by name, as a command line, a file or a caller gives them. study/option_table.c lists them all, and
 * from that one table come the help, the reading, the store's key and run.json. */
#ifndef TG_STUDY_OPTIONS_H
#define TG_STUDY_OPTIONS_H

#include "text/json.h"
#include "text/quantity.h"
#include "text/words.h"

/* What a set of options is for: a command, or the call of the library that does the same. */
typedef enum {
  TG_FOR_BATCH = 1 << 0,
  TG_FOR_BOUND = 1 << 1,
  TG_FOR_CONSTANTS = 1 << 2,
  TG_FOR_MESH = 1 << 3,
  TG_FOR_PLOT = 1 << 4,
  TG_FOR_REPRODUCE = 1 << 5,
  TG_FOR_SERIES = 1 << 6,
  TG_FOR_SOLVE = 1 << 7,
  TG_FOR_SWEEP = 1 << 8,
  TG_FOR_TIGHTEN = 1 << 9,
  TG_FOR_ENTRY = 1 << 10, /* of a batch file */
  TG_FOR_WALLS = 1 << 11, /* the library's tables that need no solve and no eps */
  TG_FOR_FLOW = 1 << 12,  /* the library's solve for the fields */
  TG_FOR_ANY = (1 << 13) - 1
} TgUse;

enum { TG_FOR_COMMANDS = TG_FOR_ANY & ~(TG_FOR_ENTRY | TG_FOR_WALLS | TG_FOR_FLOW) };

/* These take PETSc's options too, and run on every rank. */
enum { TG_FOR_SOLVERS = TG_FOR_BATCH | TG_FOR_REPRODUCE | TG_FOR_SOLVE | TG_FOR_SWEEP | TG_FOR_TIGHTEN };

/* What an option describes. The parts of a problem are read in this order. */
typedef enum { TG_OF_RUN /* only the program has it */, TG_OF_SOLVE, TG_OF_WALLS, TG_OF_DRIVE } TgOptionPart;

/* The form of its value, and the type of the field that it is read into. */
typedef enum {
  TG_FORM_TEXT,
  TG_FORM_FLAG,
  TG_FORM_FILE, /* an input, which is also sought beside the file that names it */
  TG_FORM_FORMULA,
  TG_FORM_VERTICES,
  TG_FORM_ASSIGNMENTS, /* several add up, name by name */
  TG_FORM_LIST,
  TG_FORM_NUMBER,   /* double, from low to high */
  TG_FORM_POSITIVE, /* double */
  TG_FORM_SHARE,    /* double, perhaps as a percentage */
  TG_FORM_INTEGER,  /* int, from low to high */
  TG_FORM_ORDER,    /* int */
  TG_FORM_CHOICE,   /* an enum: the word's place among the choices */
  TG_FORM_LENGTH    /* TgLength */
} TgOptionForm;

typedef struct {
  const char *name;        /* without the dash */
  const char *placeholder; /* such as "N" in the help */
  unsigned uses;
  TgOptionPart part;
  TgOptionForm form;
  const char *help;
  const char *fallback; /* the default; NULL if there is none, or if it depends on other options */
  size_t field;         /* its offset in TgProblem; 0 if its physics reads the text */
  double low, high;
  const char *choices; /* as in "auto,fourier,lines" */
  const char *si;      /* the SI unit, where its value may carry another */
  const char *si_too;  /* another kind of unit that it may carry */
  const char *needs;   /* one of these options must be given with it */
  unsigned rivals;     /* two options that share a bit here exclude each other */
  bool is_keyed;       /* a solve's result depends on it, beyond the walls and the drive that it shapes */
  bool varies;         /* -vary takes it */
} TgOption;

/* Ends with {0}. One name may have several rows, for different uses. */
extern const TgOption tg_options[];

/* The first row of that name for one of those uses, or NULL. */
const TgOption *TgFindOption(unsigned uses, const char *name);

/* ---- A set of them ---- */

typedef struct {
  TgUse use; /* it passes over options that are not for this; TG_FOR_ANY in a caller's study, between calls */
  json_t *values;  /* by name: a text, or true for a name alone */
  json_t *petsc;   /* the same for PETSc's; a copy has none */
  json_t *labels;  /* names with texts, which the tables carry as columns */
  json_t *operand; /* the one word without a dash, or NULL */
} TgOptions;

/* Clear the options also after a failure. The copy may be for another use. */
TgStatus TgOptionsCreate(TgUse use, TgOptions *options);
TgStatus TgOptionsCopy(const TgOptions *from, TgUse use, TgOptions *options);
void TgOptionsClear(TgOptions *options);

/* Whether the name is one of this use's, or PETSc's where that applies. */
bool TgOptionsAccept(const TgOptions *options, const char *name);

/* Refuses a name as no option of those uses. For TG_FOR_ANY, those of a run do not count. */
TgStatus TgRefuseOption(unsigned uses, const char *name);

/* A later value replaces an earlier one. value is NULL if none was given, and file is the one that the
 * setting stands in, or NULL. The program's inputs are protected (text/file.h). */
TgStatus TgOptionsSet(TgOptions *options, const char *name, const char *value, const char *file);
TgStatus TgOptionsSetOperand(TgOptions *options, const char *word);
TgStatus TgOptionsAddLabel(TgOptions *options, const char *name, const char *text);

/* Takes each default that the options neither give nor conflict with. */
TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults);

/* Refuses two options that exclude each other. */
TgStatus TgCheckRivals(const TgOptions *options);

/* ---- Reading one ---- */

/* Whether the user gave it; for a flag, whether it is on. The second takes a list such as "dp,flux". */
bool TgOptionGiven(const TgOptions *options, const char *name);
bool TgAnyGiven(const TgOptions *options, const char *names);

/* The user's value, or else the fallback, or else NULL. */
const char *TgOptionText(const TgOptions *options, const char *name);

/* Reads it by its form, unless it has no text. The message names the option. */
TgStatus TgReadOption(const TgOptions *options, const char *name, void *field);

/* option->si_too if the text carries a unit of that kind, and otherwise option->si. */
const char *TgSiUnitOf(const TgOption *option, const char *text);

/* As TgBlame, with "-name". */
TgStatus TgOptionBlame(TgStatus status, const char *name);

/* 1 for true, yes, on or 1; 0 for their opposites; -1 for any other word. */
int TgTruthOf(const char *word);

/* Whether a wall's formula or vertices hold that name; for NULL, whether there is any formula. */
bool TgIsParameter(const TgOptions *options, const char *name);

/* Such as x or step, which a formula may hold, and which is no parameter. */
bool TgIsReservedName(const char *name);

/* Whether a wall comes from a table. */
bool TgIsMeasured(const TgOptions *options);

/* Whether one comes from a map; and whether the problem is a surface, by that, by z or by -angle. */
bool TgHasMaps(const TgOptions *options);
bool TgIsSurface(const TgOptions *options);

/* Whether the walls are maps or formulas in z. */
bool TgNeedsNoChannel(const TgOptions *options);

/* Of all that the walls depend on: their own options, and which of the drive's are given. */
uint64_t TgDigestOfWalls(const TgOptions *options);

/* ---- PETSc's options ---- */

typedef enum { TG_NOT_PETSC, TG_PETSC_SOLVER, TG_PETSC_LOG, TG_PETSC_FLAG } TgPetscKind;

TgPetscKind TgPetscKindOf(const char *name);

/* Considers the well-known ones. */
void TgSpellAsPetsc(TgSpelling *spelling);

/* Refuses what PETSc would take in silence, or answer with a stack trace. value may be NULL. */
TgStatus TgPetscCheckValue(const char *name, const char *value);

#endif
