/* Lists such as "d=0.5,w=0.1:0.3:3,0.5": an assignment runs on to the next NAME=. */
#ifndef TG_TEXT_ASSIGNMENTS_H
#define TG_TEXT_ASSIGNMENTS_H

#include "thingap.h"

enum { TG_NAME_SIZE = 64 };

typedef struct {
  char name[TG_NAME_SIZE];  /* "" if the text is not of the form NAME=..., or the name is too long */
  const char *text, *value; /* the whole, and what follows the = */
  int text_length, value_length;
} TgAssignment;

/* Reads the assignment at *list and moves on. False at the end. */
bool TgNextAssignment(const char **list, TgAssignment *assignment);

/* Those of earlier whose names later lacks, and then later. The caller frees it. NULL if memory runs out. */
char *TgJoinAssignments(const char *earlier, const char *later);

/* Whether the name stands in a formula as a whole word. */
bool TgFormulaMentions(const char *formula, const char *name);

#endif
