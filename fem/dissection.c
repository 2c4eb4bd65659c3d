/* Nested dissection from the bottom up: neighbours are joined where that leaves the shortest open border.
 * Cuts by coordinates would run through the layers at a corner. */
#include "fem/dissection.h"

#include "base/status.h"
#include "fem/element.h"

#include <stdlib.h>

/* One round makes the joins whose border is within this factor of the shortest. */
static const double ROUND_WIDTH = 1.1;

typedef struct {
  int32_t groups[2]; /* ascending */
  int32_t shared;    /* edges */
  int32_t border;    /* of the union, in edges that are not on a wall; -1 until it is known */
} Contact;

typedef struct {
  int32_t group_count, contact_count;
  int32_t *borders, *parents; /* [group]; 0 for no parent yet */
  Contact *contacts, *spare;
} Forest;

static int CompareGroups(const void *first, const void *second)
{
  const Contact *a = first, *b = second;
  return a->groups[0] != b->groups[0] ? a->groups[0] - b->groups[0] : a->groups[1] - b->groups[1];
}

static int CompareBorders(const void *first, const void *second)
{
  const Contact *a = first, *b = second;
  return a->border != b->border ? a->border - b->border : CompareGroups(first, second);
}

/* An edge is known by the node in its middle. met[node] is 1 + the first element that has it. */
static void ListContacts(const TgSpace *space, int32_t *met, Forest *forest)
{
  for (int32_t e = 0; e < space->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t node =
          space->local[e * space->element_size + 3 + (space->degree - 1) * edge + (space->degree - 1) / 2];
      forest->borders[e] += !TgSpaceNode(space, node)->wall;
      if (met[node]) forest->contacts[forest->contact_count++] = (Contact){{met[node] - 1, e}, 1, -1};
      met[node] = e + 1;
    }
}

/* Moves the contacts up to the newest groups, one for each pair. Returns the shortest border. */
static int32_t UpdateContacts(Forest *forest)
{
  Contact *const contacts = forest->contacts, *const moved = forest->spare;
  int32_t count = 0, moved_count = 0, shortest = INT32_MAX;
  for (int32_t i = 0; i < forest->contact_count; i++) {
    int32_t a = contacts[i].groups[0], b = contacts[i].groups[1];
    const bool stays = contacts[i].border >= 0 && !forest->parents[a] && !forest->parents[b];
    if (forest->parents[a]) a = forest->parents[a];
    if (forest->parents[b]) b = forest->parents[b];
    if (stays) contacts[count++] = contacts[i];
    else if (a != b) moved[moved_count++] = (Contact){{a < b ? a : b, a < b ? b : a}, contacts[i].shared, 0};
  }
  qsort(moved, (size_t)moved_count, sizeof *moved, CompareGroups);
  for (int32_t i = 0; i < moved_count; i++) {
    if (i && !CompareGroups(&moved[i], &moved[i - 1])) contacts[count - 1].shared += moved[i].shared;
    else contacts[count++] = moved[i];
    Contact *const last = &contacts[count - 1];
    last->border = forest->borders[last->groups[0]] + forest->borders[last->groups[1]] - 2 * last->shared;
  }
  forest->contact_count = count;
  for (int32_t i = 0; i < count; i++) shortest = PetscMin(shortest, contacts[i].border);
  return shortest;
}

static void Join(Contact contact, int32_t join[2], Forest *forest)
{
  for (int i = 0; i < 2; i++) forest->parents[join[i] = contact.groups[i]] = forest->group_count;
  forest->borders[forest->group_count++] = contact.border;
}

/* Makes the joins up to this border, the shortest first. */
static void JoinRound(double longest, int32_t element_count, int32_t (*joins)[2], Forest *forest)
{
  Contact *end = forest->spare;
  for (int32_t i = 0; i < forest->contact_count; i++)
    if (forest->contacts[i].border <= longest) *end++ = forest->contacts[i];
  qsort(forest->spare, (size_t)(end - forest->spare), sizeof *end, CompareBorders);
  for (const Contact *at = forest->spare; at < end; at++)
    if (!forest->parents[at->groups[0]] && !forest->parents[at->groups[1]])
      Join(*at, joins[forest->group_count - element_count], forest);
}

TgStatus TgDissect(const TgSpace *space, int32_t (*joins)[2])
{
  const int32_t count = space->element_count;
  int32_t *const met = calloc((size_t)space->owned + (size_t)space->ghosts + 1, sizeof *met);
  Forest forest = {count,
                   0,
                   calloc(4 * (size_t)count + 1, sizeof(int32_t)),
                   NULL,
                   calloc(4 * (size_t)count + 1, sizeof(Contact)),
                   NULL};
  const TgStatus status = met && forest.borders && forest.contacts ? TG_OK : TgOutOfMemory();
  if (!status) {
    forest.parents = forest.borders + 2 * count;
    forest.spare = forest.contacts + 2 * count;
    ListContacts(space, met, &forest);
    double longest = 0;
    for (int32_t shortest = UpdateContacts(&forest); forest.contact_count;
         shortest = UpdateContacts(&forest)) {
      if (shortest > longest) longest = ROUND_WIDTH * shortest;
      JoinRound(longest, count, joins, &forest);
    }
    /* A rank's elements need not hang together. */
    for (int32_t group = 0; forest.group_count < 2 * count - 1; group++)
      if (!forest.parents[group])
        Join((Contact){{group, forest.group_count - 1}, 0, 0}, joins[forest.group_count - count], &forest);
  }
  free(met);
  free(forest.borders);
  free(forest.contacts);
  return status;
}
