/* How large a table may be. */
#ifndef TG_TEXT_TABLE_LIMITS_H
#define TG_TEXT_TABLE_LIMITS_H

enum { TG_TABLE_MAX_MEGABYTES = 1000, TG_TABLE_MAX_ROWS = 10000000, TG_TABLE_MAX_COLUMNS = 256 };
/* A table that we write carries this many of a user's columns, so that it can be read back. */
enum { TG_TABLE_MOST_CARRIED = 150 };

#endif
