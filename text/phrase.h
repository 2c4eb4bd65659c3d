/* Short formatted text: a label, a cell, a file name. */
#ifndef TG_TEXT_PHRASE_H
#define TG_TEXT_PHRASE_H

#include <stddef.h>

/* Returned by value, so that TgPhraseOf(...).text can be an argument of a call. */
typedef struct {
  char text[256];
} TgPhrase;

/* As snprintf, in the C locale. */
TgPhrase TgPhraseOf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The start of a text in UTF-8: as many whole characters as fit in that many bytes. */
TgPhrase TgPhraseStart(const char *text, size_t bytes);

static inline const char *TgPlural(int count)
{
  return count == 1 ? "" : "s";
}

#endif
