/* Turns the words of a command line, and the options files that they name, into options. */
#ifndef TG_APP_CLI_ARGUMENTS_H
#define TG_APP_CLI_ARGUMENTS_H

#include "app/cli/run.h"

/* Settings apply in the order read. One options file serves several commands, so there, and only there, an
 * option of another command is passed over. */
TgStatus TgReadArguments(int count, char *const *words, const TgCommand *command, TgOptions *options);

#endif
