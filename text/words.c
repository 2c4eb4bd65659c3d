#include "text/words.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/number.h"

TgPhrase TgPhraseOf(const char *format, ...)
{
  TgPhrase phrase = {""};
  va_list arguments;
  va_start(arguments, format);
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  (void)vsnprintf(phrase.text, sizeof phrase.text - 1, format, arguments);
  TgLeavePlainLocale(locales);
  va_end(arguments);
  return phrase;
}

TgPhrase TgPhraseStart(const char *text, size_t bytes)
{
  size_t length = strnlen(text, bytes < sizeof(TgPhrase) - 2 ? bytes : sizeof(TgPhrase) - 2);
  while (length && (text[length] & 0xc0) == 0x80) length--;
  return TgPhraseOf("%.*s", (int)length, text);
}

int TgCountCharacters(const char *text, size_t bytes)
{
  int count = 0;
  for (size_t i = 0; i < bytes && text[i]; i++) count += (text[i] & 0xc0) != 0x80;
  return count;
}

int TgPrintWrapped(FILE *out, const char *text, int column, int indent, int width)
{
  while (*(text += strspn(text, " "))) {
    const size_t bytes = strcspn(text, " ");
    const int length = TgCountCharacters(text, bytes);
    if (column && column + 1 + length > width) column = fprintf(out, "\n%*s", indent, "") - 1;
    else if (column) column += fprintf(out, " ");
    (void)fwrite(text, 1, bytes, out);
    column += length;
    text += bytes;
  }
  return column;
}

bool TgIsListed(const char *name, const char *list)
{
  for (size_t length; list && *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (!strncmp(name, list, length) && !name[length]) return true;
  }
  return false;
}

bool TgNextListed(const char **list, TgPhrase *name)
{
  const size_t length = strcspn(*list, ",");
  *name = TgPhraseStart(*list, length);
  *list += length + ((*list)[length] == ',');
  return length > 0;
}

/* ---- Spelling ---- */

enum { LONGEST = 40 };

static int Smaller(int a, int b)
{
  return a < b ? a : b;
}

static int Differ(const char *a, const char *b)
{
  return strncasecmp(a, b, 1) != 0;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int EditDistance(const char *a, int m, const char *b, int n)
{
  int d[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= m; i++)
    for (int j = 0; j <= n; j++) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      d[i][j] =
          Smaller(Smaller(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + Differ(a + i - 1, b + j - 1));
      if (i > 1 && j > 1 && !Differ(a + i - 1, b + j - 2) && !Differ(a + i - 2, b + j - 1))
        d[i][j] = Smaller(d[i][j], d[i - 2][j - 2] + 1);
    }
  return d[m][n];
}

void TgSpellingConsider(TgSpelling *spelling, const char *name)
{
  const size_t m = strlen(spelling->word), n = strlen(name), shorter = m < n ? m : n;
  if (m > LONGEST || n > LONGEST) return;
  const int distance = EditDistance(spelling->word, (int)m, name, (int)n);
  const int same_start = shorter >= 3 && !strncasecmp(spelling->word, name, shorter);
  if (!same_start && distance > (m < 2 ? 0 : m < 6 ? 1 : 2)) return;
  if (spelling->best && spelling->distance <= distance) return;
  spelling->best = name;
  spelling->distance = distance;
}

/* ---- Assignments ---- */

static const char name_characters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

/* The length of "NAME =" at the start of the text, or 0. */
static size_t HeadLength(const char *text, size_t *start, size_t *length)
{
  *start = strspn(text, " ");
  *length = strspn(text + *start, name_characters);
  const size_t equals = *start + *length + strspn(text + *start + *length, " ");
  return *length && text[equals] == '=' ? equals + 1 : 0;
}

bool TgNextAssignment(const char **list, TgAssignment *assignment)
{
  const char *text = *list + strspn(*list, ","), *end = text + strcspn(text, ",");
  if (!*text) return false;
  size_t start, length;
  while (*end && !HeadLength(end + 1, &start, &length)) end += 1 + strcspn(end + 1, ",");
  *list = end;
  while (end[-1] == ',') end--;
  const size_t head = HeadLength(text, &start, &length);
  *assignment = (TgAssignment){"", text, text + head, (int)(end - text), (int)(end - text - head)};
  if (head && length < TG_NAME_SIZE) memcpy(assignment->name, text + start, length);
  return true;
}

static bool Assigns(const char *list, const char *name)
{
  for (TgAssignment item; TgNextAssignment(&list, &item);)
    if (*name && !strcmp(item.name, name)) return true;
  return false;
}

char *TgJoinAssignments(const char *earlier, const char *later)
{
  char *joined = malloc(strlen(earlier) + strlen(later) + 2), *end = joined;
  if (!joined) return NULL;
  for (TgAssignment item; TgNextAssignment(&earlier, &item);)
    if (!Assigns(later, item.name)) end += sprintf(end, "%.*s,", item.text_length, item.text);
  (void)sprintf(end, "%s", later);
  return joined;
}

bool TgFormulaMentions(const char *formula, const char *name)
{
  for (size_t length; *formula; formula += length ? length : 1) {
    length = strspn(formula, name_characters);
    if (length == strlen(name) && !strncmp(formula, name, length)) return true;
  }
  return false;
}
