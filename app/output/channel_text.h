/* What the terminal and the reports say of a channel. */
#ifndef TG_APP_OUTPUT_CHANNEL_TEXT_H
#define TG_APP_OUTPUT_CHANNEL_TEXT_H

#include "geometry/channel.h"
#include "text/json.h"
#include "text/number.h"

/* Sets a record's keys for the walls: gap, and bottom and top if the lower wall is not y = 0. */
void TgRecordWalls(json_t *record, const TgChannel *channel);

/* An upper limit on eps, rounded down to four digits so that it still holds. */
TgNumberText TgFormatLimit(double limit);

#endif
