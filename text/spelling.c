#include "text/spelling.h"

#include <string.h>
#include <strings.h>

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
