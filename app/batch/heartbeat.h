/* Keeps long work from being silent. Its lines go to standard error. */
#ifndef TG_APP_BATCH_HEARTBEAT_H
#define TG_APP_BATCH_HEARTBEAT_H

#include <stdbool.h>

/* From now on, each silence of two seconds ends with a line that starts with "... ", and tells the latest
 * step of the work. With shows_steps, every step gets a line of its own at once. */
void TgStartHeartbeat(bool shows_steps);

/* Prints a line, which breaks the silence too. */
void TgSayStep(const char *line);

#endif
