#include "app/batch/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/status.h"

/* Each holder locks the byte HOLDERS. To join or to leave takes the byte DOOR, for a moment, so that nobody
 * mistakes one who is just removing the file for a run. */
enum { DOOR, HOLDERS };

static int LockByte(int descriptor, int command, short type, int byte)
{
  return fcntl(descriptor, command,
               &(struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1});
}

static bool IsStillNamed(const TgFolderLock *lock)
{
  struct stat opened, named;
  return !fstat(lock->descriptor, &opened) && !stat(lock->path.text, &named) && opened.st_ino == named.st_ino;
}

/* False if the folder or its file system allows no lock. */
static bool EnterDoor(TgFolderLock *lock)
{
  enum { ATTEMPTS = 100 }; /* each is lost only to a run that ends just then */
  for (int i = 0; i < ATTEMPTS; i++) {
    lock->descriptor = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (lock->descriptor < 0) return false;
    const bool locked = !LockByte(lock->descriptor, F_SETLKW, F_WRLCK, DOOR);
    if (locked && IsStillNamed(lock)) return true;
    close(lock->descriptor);
    if (!locked) break;
  }
  return false;
}

TgStatus TgFolderLockTake(const char *folder, bool shared, TgFolderLock *lock)
{
  if (lock->held) return TG_OK;
  lock->path = TgPathJoin(folder, ".thingap-lock");
  if (!EnterDoor(lock)) return TG_OK;
  lock->held = !LockByte(lock->descriptor, F_SETLK, shared ? F_RDLCK : F_WRLCK, HOLDERS);
  if (lock->held) {
    LockByte(lock->descriptor, F_SETLK, F_UNLCK, DOOR);
    return TG_OK;
  }
  const bool taken = errno == EACCES || errno == EAGAIN;
  close(lock->descriptor);
  if (!taken) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "another thingap is at work in %.400s; wait until it ends, or choose another folder. Only runs "
      "with -shard can share one",
      folder);
}

void TgFolderLockRelease(TgFolderLock *lock)
{
  if (!lock->held) return;
  if (!LockByte(lock->descriptor, F_SETLKW, F_WRLCK, DOOR) &&
      !LockByte(lock->descriptor, F_SETLK, F_WRLCK, HOLDERS) && IsStillNamed(lock))
    unlink(lock->path.text);
  close(lock->descriptor);
  lock->held = false;
}
