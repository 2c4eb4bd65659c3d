/* What the terminal and the reports say of a channel. */
#ifndef TG_APP_OUTPUT_CHANNEL_TEXT_H
#define TG_APP_OUTPUT_CHANNEL_TEXT_H

#include "app/batch/case.h"
#include "text/json.h"

/* Sets a record's keys for the walls: gap, and bottom and top if the lower wall is not y = 0. */
void TgRecordWalls(json_t *record, const TgChannel *channel);

/* Sets a record's key "solved": sentences on the walls, the speeds and the drive. What differs between the
 * cases is given as a range. Also sets "motion"; "frame_speed", if they share one; "filtered"; and "journal",
 * which is true if each gap is that of a round journal with a small clearance. */
void TgRecordSubject(json_t *record, int count, const TgCase *cases);

#endif
