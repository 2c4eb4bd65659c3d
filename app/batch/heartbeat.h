/* Keeps long work from being silent. Its lines go to standard error. */
#ifndef TG_APP_BATCH_HEARTBEAT_H
#define TG_APP_BATCH_HEARTBEAT_H

#include <stdbool.h>

/* From now on, each silence of two seconds ends with a line that starts with "... ", and tells the case in
 * hand, or else the latest step of the work. One rank calls it. */
void TgStartHeartbeat(void);

/* Which steps get a line of their own at once. A step that starts with a capital letter names a method. */
typedef enum { TG_NO_STEPS, TG_METHOD_STEPS, TG_ALL_STEPS } TgShownSteps;
void TgShowSteps(TgShownSteps shown);

/* Names the case in hand. With is_shown it gets a line at once. */
void TgBeginCase(const char *line, bool is_shown);
void TgEndCase(void);

#endif
