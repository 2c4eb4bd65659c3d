/* The words by which a table or an option names a profile's columns. */
#ifndef TG_GEOMETRY_PROFILE_COLUMN_NAMES_H
#define TG_GEOMETRY_PROFILE_COLUMN_NAMES_H

#define TG_X_NAMES "x", "position", "distance", "lateral"
#define TG_GAP_NAMES "h", "gap", "film", "thickness", "clearance"
#define TG_HEIGHT_NAMES "z", "height"

/* Every name that is known for x or z. Ends with NULL. */
extern const char *const tg_profile_names[];

/* The two words of "first,second". Returns how many there are. */
enum { TG_WORD_SIZE = 128 };
int TgSplitPair(const char *text, char words[2][TG_WORD_SIZE]);

#endif
