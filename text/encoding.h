/* A user's file as text. Nothing here guesses an encoding: numbers and units read alike in every one that
 * extends ASCII, and other text must be UTF-8 or be converted at the user's word. */
#ifndef TG_TEXT_ENCODING_H
#define TG_TEXT_ENCODING_H

#include "text/status.h"

/* Reads at most `limit` bytes, and converts them to UTF-8 unless encoding is NULL. Every line then ends in
 * \n, and no-break spaces are plain ones. The caller frees *text, also after a failure. */
TgStatus TgLoadText(const char *path, const char *encoding, size_t limit, char **text);

/* As TgBlame, with "PATH, line N". */
TgStatus TgBlameLine(TgStatus status, const char *path, size_t line);

bool TgIsUtf8(const char *text);
/* The message asks for -encoding, and the caller adds the line. */
TgStatus TgRequireUtf8(const char *text);

/* In place, writes the signs of numbers and units in ASCII: micro as u, and full-width letters, brackets and
 * dashes as plain ones. */
void TgSpellInAscii(char *text);

#endif
