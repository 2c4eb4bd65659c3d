/* The contents of run.json. */
#ifndef TG_APP_CLI_RECORD_H
#define TG_APP_CLI_RECORD_H

#include "text/json.h"
#include "validate/problem/problem.h"

/* The command, each option's value or default, and the versions. The caller releases *record. */
TgStatus TgRecordCreate(const char *command, const TgOptions *options, json_t **record);

/* Adds command_line, which a shell takes for the same command. */
TgStatus TgRecordCommandLine(json_t *record, const char *command, int count, char *const *words);

/* Adds what the options came to: the gap's formula, and eps and the orders as lists. */
void TgRecordProblem(json_t *record, const TgOptions *options, const TgProblem *problem);

#endif
