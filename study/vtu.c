/* fields.vtu, in VTK's XML format with raw appended data: each array is its size in bytes, then its values.
 * The flow is sampled a chunk at a time, so that no rank ever holds all of it. The arrays of the nodes come
 * after those of the cells, and each chunk is written into its place in each of them. */
#include "study/private.h"

enum { CHUNK_NODES = 16384 };

static void Declare(TgFile *file, const char *type, const char *name, int components, size_t bytes,
                    size_t *offset)
{
  TgFilePrint(
      file,
      "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n",
      type, name, components, *offset);
  *offset += sizeof(uint64_t) + bytes;
}

static bool IsField(const char *column)
{
  return !TgIsListed(column, "x,y,z,s");
}

static void WriteHeader(TgFile *file, const TgVtuGrid *grid, const TgResult *samples)
{
  const uint16_t one = 1;
  const size_t bytes = grid->nodes * sizeof(double);
  size_t offset = 0;
  TgFilePrint(
      file,
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
      "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" "
      "NumberOfCells=\"%zu\">\n<Cells>\n",
      *(const uint8_t *)&one ? "Little" : "Big", grid->nodes, grid->cells);
  Declare(file, "Int32", "connectivity", 1, grid->cells * grid->cell_nodes * sizeof(int32_t), &offset);
  Declare(file, "Int64", "offsets", 1, grid->cells * sizeof(int64_t), &offset);
  Declare(file, "UInt8", "types", 1, grid->cells, &offset);
  TgFilePrint(file, "</Cells>\n<Points>\n");
  Declare(file, "Float64", "Points", 3, 3 * bytes, &offset);
  TgFilePrint(file, "</Points>\n<PointData Scalars=\"%s\" Vectors=\"velocity\">\n", grid->first_shown);
  for (size_t i = 0; i < TgColumnCount(samples); i++)
    if (IsField(TgColumnName(samples, i)))
      Declare(file, "Float64", TgColumnName(samples, i), 1, bytes, &offset);
  Declare(file, "Float64", "velocity", 3, 3 * bytes, &offset);
  TgFilePrint(file, "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

static void WriteSize(TgFile *file, uint64_t size)
{
  TgFileWrite(file, &size, sizeof size);
}

static void WriteCells(TgFile *file, const TgVtuGrid *grid)
{
  const size_t bytes = grid->cells * grid->cell_nodes * sizeof(int32_t);
  WriteSize(file, bytes);
  TgFileWrite(file, grid->connectivity, bytes);
  WriteSize(file, grid->cells * sizeof(int64_t));
  for (size_t i = 1; i <= grid->cells; i++) WriteSize(file, i * grid->cell_nodes);
  WriteSize(file, grid->cells);
  for (size_t i = 0; i < grid->cells; i++) TgFileWrite(file, &grid->cell_type, 1);
}

typedef struct {
  TgFile *file;
  size_t nodes, first; /* of the grid; and of these samples */
  const TgResult *samples;
  off_t array; /* where the next one starts in the file */
  bool is_astray;
} Chunk;

/* Its part of the next array, with a column for each component. One that the samples lack is zero. */
static void WriteArray(Chunk *chunk, size_t components, const char *const *names)
{
  const size_t node = components * sizeof(double), done = sizeof(uint64_t) + chunk->first * node;
  chunk->is_astray |=
      fseeko(TgFileStream(chunk->file), chunk->array + (off_t)(chunk->first ? done : 0), SEEK_SET);
  if (!chunk->first) WriteSize(chunk->file, chunk->nodes * node);
  const double *columns[3] = {0};
  for (size_t k = 0; k < components; k++) columns[k] = TgNumbers(chunk->samples, names[k]);
  for (size_t i = 0; i < TgRowCount(chunk->samples); i++)
    for (size_t k = 0; k < components; k++)
      TgFileWrite(chunk->file, columns[k] ? &columns[k][i] : &(double){0}, sizeof(double));
  chunk->array += (off_t)(sizeof(uint64_t) + chunk->nodes * node);
}

static TgStatus WriteChunk(Chunk chunk)
{
  WriteArray(&chunk, 3, (const char *[]){"x", "y", "z"});
  for (size_t i = 0; i < TgColumnCount(chunk.samples); i++) {
    const char *const name = TgColumnName(chunk.samples, i);
    if (IsField(name)) WriteArray(&chunk, 1, &name);
  }
  WriteArray(&chunk, 3, (const char *[]){"u", "v", "w"});
  if (!chunk.is_astray || ferror(TgFileStream(chunk.file))) return TG_OK;
  return TgFail(TG_FAILED, "fields.vtu: cannot seek in the file");
}

TgStatus TgWriteVtu(const TgSolution *solution, const TgVtuGrid *grid, const char *folder)
{
  int rank = 0;
  if (solution->comm != MPI_COMM_NULL) MPI_Comm_rank(solution->comm, &rank);
  TgFile *file = NULL; /* on the first rank alone */
  TgStatus status = TgSolutionAgree(solution, rank ? TG_OK : TgFileCreate(folder, "fields.vtu", &file));
  off_t points = 0;
  for (size_t first = 0; first < grid->nodes && !status; first += CHUNK_NODES) {
    const size_t count = grid->nodes - first < CHUNK_NODES ? grid->nodes - first : CHUNK_NODES;
    TgResult *samples = TgResultCreate();
    status = TgResultFinish(&samples, grid->sample(solution, grid->context, first, count, samples));
    if (!status && file && !first) {
      WriteHeader(file, grid, samples);
      WriteCells(file, grid);
      points = ftello(TgFileStream(file));
    }
    if (!status && file) status = WriteChunk((Chunk){file, grid->nodes, first, samples, .array = points});
    status = TgSolutionAgree(solution, status);
    TgResultDestroy(samples);
  }
  /* The last chunk ended at the end of the last array. */
  if (file) TgFilePrint(file, "\n</AppendedData>\n</VTKFile>\n");
  return TgSolutionAgree(solution, TgFileFinish(file, status));
}
