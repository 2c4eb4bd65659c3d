/* Starts and stops MPI, as late as possible: a command that solves nothing, or refuses its input, needs none
 * unless a launcher such as mpiexec has started several copies. */
#ifndef TG_VALIDATE_LAUNCH_H
#define TG_VALIDATE_LAUNCH_H

#include "thingap.h"

/* Whether a launcher offers to connect this process to others. */
bool TgUnderLauncher(void);

/* How many copies of this process a launcher has started, connected or not; 0 or 1 without one. */
long TgLaunchedCopies(void);

bool TgMpiIsRunning(void);

/* These do nothing if it is done already. */
void TgStartMpi(void);
void TgStopMpi(void);

/* Starts MPI unless it runs, and then stops it at exit. It leaves the environment as it was. */
TgStatus TgStartMpiForHost(void);

#endif
