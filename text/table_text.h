/* Inside the table reader: a file's text. */
#ifndef TG_TEXT_TABLE_TEXT_H
#define TG_TEXT_TABLE_TEXT_H

#include "base/status.h"

/* The file as UTF-8 with \n for every line end. The caller frees *text. */
TgStatus TgTableLoadText(const char *path, char **text);

/* In place: the full-width signs of East Asian text, dashes, and other spellings of the micrometre. */
void TgFoldToAscii(char *text);

#endif
