#include "app/cli/batch_entry.h"

#include <string.h>

#include "validate/problem/problem.h"

static const TgOption entry_options[] = {{"name", "NAME", NULL, "the case's name"}, {0}};

const TgGrammar tg_entry_grammar = {.groups = {entry_options, tg_gap_options, tg_speed_options,
                                               tg_eps_list_options, tg_order_options, tg_resolution_options,
                                               tg_accuracy_options, tg_mesh_options}};

const char *TgEntryOptionName(const char *word)
{
  if (!strcmp(word, "case")) return "name";
  return strcmp(word, "order") ? word : "orders";
}
