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
  int32_t border;    /* of the union, in edges that are not on a wall */
} Contact;

typedef struct {
  int32_t group_count, contact_count;
  int32_t *borders, *parents; /* [group]; 0 for no parent yet */
  Contact *contacts;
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
      if (met[node]) forest->contacts[forest->contact_count++] = (Contact){{met[node] - 1, e}, 1, 0};
      met[node] = e + 1;
    }
}

/* Moves the contacts up to the newest groups, one for each pair, and sorts them by their border. */
static void UpdateContacts(Forest *forest)
{
  Contact *const contacts = forest->contacts;
  for (int32_t i = 0; i < forest->contact_count; i++) {
    int32_t a = contacts[i].groups[0], b = contacts[i].groups[1];
    if (forest->parents[a]) a = forest->parents[a];
    if (forest->parents[b]) b = forest->parents[b];
    contacts[i] = (Contact){{a < b ? a : b, a < b ? b : a}, contacts[i].shared, 0};
  }
  qsort(contacts, (size_t)forest->contact_count, sizeof *contacts, CompareGroups);
  int32_t count = 0;
  for (int32_t i = 0; i < forest->contact_count; i++) {
    if (contacts[i].groups[0] == contacts[i].groups[1]) continue;
    if (count && !CompareGroups(&contacts[i], &contacts[count - 1]))
      contacts[count - 1].shared += contacts[i].shared;
    else contacts[count++] = contacts[i];
    Contact *const last = &contacts[count - 1];
    last->border = forest->borders[last->groups[0]] + forest->borders[last->groups[1]] - 2 * last->shared;
  }
  forest->contact_count = count;
  qsort(contacts, (size_t)count, sizeof *contacts, CompareBorders);
}

static void Join(Contact contact, int32_t join[2], Forest *forest)
{
  for (int i = 0; i < 2; i++) forest->parents[join[i] = contact.groups[i]] = forest->group_count;
  forest->borders[forest->group_count++] = contact.border;
}

TgStatus TgDissect(const TgSpace *space, int32_t (*joins)[2])
{
  const int32_t count = space->element_count;
  int32_t *const met = calloc((size_t)space->owned + (size_t)space->ghosts + 1, sizeof *met);
  Forest forest = {count, 0, calloc(4 * (size_t)count + 1, sizeof(int32_t)), NULL,
                   calloc(2 * (size_t)count + 1, sizeof(Contact))};
  const TgStatus status = met && forest.borders && forest.contacts ? TG_OK : TgOutOfMemory();
  if (!status) {
    forest.parents = forest.borders + 2 * count;
    ListContacts(space, met, &forest);
    double longest = 0;
    for (UpdateContacts(&forest); forest.contact_count; UpdateContacts(&forest)) {
      if (forest.contacts->border > longest) longest = ROUND_WIDTH * forest.contacts->border;
      for (const Contact *at = forest.contacts;
           at < forest.contacts + forest.contact_count && at->border <= longest; at++)
        if (!forest.parents[at->groups[0]] && !forest.parents[at->groups[1]])
          Join(*at, joins[forest.group_count - count], &forest);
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
