/* What --help and --version print. */
#ifndef TG_APP_CLI_HELP_H
#define TG_APP_CLI_HELP_H

#include "app/cli/command.h"

void TgPrintProgramHelp(const TgCommand *const *commands);
void TgPrintCommandHelp(const TgCommand *command, const TgGrammar *grammar);
void TgPrintVersion(void);

#endif
