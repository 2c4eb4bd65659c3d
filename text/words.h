/* Short texts: phrases, lists of names, misspelt names, and assignments. */
#ifndef TG_TEXT_WORDS_H
#define TG_TEXT_WORDS_H

#include <stdio.h>

#include "thingap.h"

/* Returned by value, so that TgPhraseOf(...).text can be an argument of a call. */
typedef struct {
  char text[256];
} TgPhrase;

/* As snprintf, in the C locale. */
TgPhrase TgPhraseOf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The start of a text in UTF-8: as many whole characters as fit in that many bytes. */
TgPhrase TgPhraseStart(const char *text, size_t bytes);

/* How many characters of UTF-8 start within that many bytes of the text. */
int TgCountCharacters(const char *text, size_t bytes);

/* Prints the words on from that column, in lines of that width, of which the later ones are indented. Returns
 * the column reached. */
int TgPrintWrapped(FILE *out, const char *text, int column, int indent, int width);

static inline const char *TgPlural(int count)
{
  return count == 1 ? "" : "s";
}

/* A list of names is written "eps,model". NULL is the empty one. */
bool TgIsListed(const char *name, const char *list);

/* Reads the name at *list and moves on. False at the end. */
bool TgNextListed(const char **list, TgPhrase *name);

/* Finds the name that a misspelt word was meant to be. Start from {.word = ...}. best stays NULL until a name
 * is near enough. */
typedef struct {
  const char *word, *best;
  int distance;
} TgSpelling;

void TgSpellingConsider(TgSpelling *spelling, const char *name);

/* ---- Lists such as "d=0.5,w=0.1:0.3:3,0.5": an assignment runs on to the next NAME= ---- */

enum { TG_NAME_SIZE = 64 };

typedef struct {
  char name[TG_NAME_SIZE];  /* "" if the text is not of the form NAME=..., or the name is too long */
  const char *text, *value; /* the whole, and what follows the = */
  int text_length, value_length;
} TgAssignment;

/* Reads the assignment at *list and moves on. False at the end. */
bool TgNextAssignment(const char **list, TgAssignment *assignment);

/* Those of earlier whose names later lacks, and then later. The caller frees it. NULL if memory runs out. */
char *TgJoinAssignments(const char *earlier, const char *later);

/* Whether the name stands in a formula as a whole word. */
bool TgFormulaMentions(const char *formula, const char *name);

#endif
