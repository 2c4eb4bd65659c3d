/* The nodes of elements whose degree is higher than the mesh's. No call is collective. */
#ifndef TG_FEM_EXTRA_NODES_H
#define TG_FEM_EXTRA_NODES_H

#include "meshes/mesh.h"

/* Periodic twins are one node. It has its x and s; and on a wall, that wall's slope and bend. The frame of
 * any other is level. */
typedef struct {
  int32_t count;
  TgNode *nodes;
  int32_t *elements; /* [element][node] */
} TgExtraNodes;

/* The caller frees both arrays, also after a failure. */
TgStatus TgExtraNodesCreate(const TgMesh *mesh, int degree, TgExtraNodes *extra);

#endif
