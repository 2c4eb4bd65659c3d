/* What the program says as it works. Only the first rank speaks, unless a function says otherwise. */
#ifndef TG_APP_CLI_TERMINAL_H
#define TG_APP_CLI_TERMINAL_H

#include "text/status.h"

/* For the other ranks. */
void TgMuteTerminal(void);

/* To standard output; a line to standard error; and there, one that starts with "thingap: warning: ". */
void TgSay(const char *format, ...) __attribute__((format(printf, 1, 2)));
void TgInform(const char *format, ...) __attribute__((format(printf, 1, 2)));
void TgCaution(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Between these calls a thread ends each silence of two seconds, whatever the work is doing, with a line on
 * standard error. That starts with "... ", and tells the case in hand or else the latest step. */
void TgStartHeartbeat(void);
void TgStopHeartbeat(void);

/* Steps of this kind, and of later ones, get a line of their own at once. TG_STEP_POLL stands for none. */
void TgShowSteps(TgStepKind least);

/* Names the case in hand, or none with "". With is_shown it gets a line at once, on any rank. */
void TgNameCase(const char *line, bool is_shown);

#endif
