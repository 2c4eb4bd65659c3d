/* -vary NAME=LO:HI:N makes a family of sweeps, and a second -vary a grid. A member is the command's options
 * with the varied names set, so it is read and checked as any other case. */
#ifndef TG_APP_CLI_FAMILY_H
#define TG_APP_CLI_FAMILY_H

#include "app/cli/case_list.h"
#include "validate/problem/assignments.h"

enum { TG_MAX_VARIED = 2 };

typedef struct {
  char name[TG_NAME_SIZE];
  bool is_parameter; /* of a formula; otherwise an option */
  bool in_metres;
  TgList values;
} TgVariation;

typedef struct {
  int count;
  TgVariation varied[TG_MAX_VARIED];
} TgFamily;

/* Reads -vary, which must be given. Clear the family even after a failure. */
TgStatus TgFamilyRead(const TgOptions *options, TgFamily *family);
void TgFamilyClear(TgFamily *family);

/* Adds every member's cases. The last name runs fastest. */
TgStatus TgFamilyList(const TgFamily *family, const TgOptions *options, TgCaseList *list);

#endif
