#include "text/assignments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
