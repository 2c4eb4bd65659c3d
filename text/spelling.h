/* Finds the name that a misspelt word was meant to be. */
#ifndef TG_TEXT_SPELLING_H
#define TG_TEXT_SPELLING_H

/* Start from {.word = ...}. best stays NULL until a name is near enough. */
typedef struct {
  const char *word, *best;
  int distance;
} TgSpelling;

void TgSpellingConsider(TgSpelling *spelling, const char *name);

#endif
