/* Starts and stops MPI, as late as possible: a command that solves nothing, or refuses its input, needs none
 * unless a launcher such as mpiexec has started several copies. */
#ifndef TG_APP_CLI_LAUNCH_H
#define TG_APP_CLI_LAUNCH_H

#include <stdbool.h>

bool TgUnderLauncher(void);

/* These do nothing if it is done already. */
void TgStartMpi(void);
void TgStopMpi(void);

#endif
