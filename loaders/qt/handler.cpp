/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "handler.h"

#include <QImage>
#include <QLoggingCategory>
#include <QVariant>
#include <algorithm>
#include <climits>
#include <cstring>

#include "policy.h"

namespace {

Q_LOGGING_CATEGORY (logCategory, "mngplay")

/* Programs expect ARGB32, whose bytes have this order on most machines. */
constexpr bool isLittleEndian = Q_BYTE_ORDER == Q_LITTLE_ENDIAN;
constexpr QImage::Format imageFormat =
    isLittleEndian ? QImage::Format_ARGB32 : QImage::Format_RGBA8888;
constexpr MngplayPixelFormat pixelFormat =
    isLittleEndian ? MNGPLAY_PIXEL_FORMAT_BGRA : MNGPLAY_PIXEL_FORMAT_RGBA;

void
warn (const char *reason)
{
  qCWarning (logCategory, "The file cannot be shown: %s.", reason);
}

void
warn (const MngplayProblem *problem)
{
  if (problem)
    warn (problem->text);
}

/* Qt 6 has a limit for each image, which a program can change. */
bool
allocate (QSize size, QImage *image)
{
#if QT_VERSION >= QT_VERSION_CHECK(6, 0, 0)
  return QImageIOHandler::allocateImage (size, imageFormat, image);
#else
  *image = QImage (size, imageFormat);
  return !image->isNull ();
#endif
}

/* Rounding both ends keeps a long animation on time. */
int
getDelay (const MngplayFrame &frame)
{
  auto toMs = [] (uint64_t time) { return (time + 500000) / 1000000; };

  if (frame.duration == MNGPLAY_UNKNOWN)
    return 0;
  return int (std::min<uint64_t> (
      toMs (frame.time + frame.duration) - toMs (frame.time), INT_MAX));
}

} // namespace

QByteArray
MngplayHandler::detectFormat (QIODevice *device)
{
  QByteArray signature =
      device && device->isReadable () ? device->peek (8) : QByteArray ();

  if (signature == "\x8aMNG\r\n\x1a\n")
    return "mng";
  return signature == "\x8bJNG\r\n\x1a\n" ? "jng" : "";
}

/* Empty if it fails. */
MngplayHandler::Player
MngplayHandler::openPlayer (Input *input, int loopCount)
{
  Player player (mngplay_new (), mngplay_free);
  auto read = [] (void *data, uint64_t offset, void *buffer, size_t size) {
    auto [device, start] = *static_cast<Input *> (data);

    return int64_t (device->seek (start + qint64 (offset))
            ? device->read (static_cast<char *> (buffer), qint64 (size))
            : -1);
  };

  mngplay_set_option (player.get (), MNGPLAY_OPTION_PIXEL_FORMAT, pixelFormat);
  mngplay_set_option (player.get (), MNGPLAY_OPTION_LOOP_COUNT, loopCount);
  mngplay_set_option (
      player.get (), MNGPLAY_OPTION_MAX_MEMORY, LOADER_MAX_MEMORY);
  if (mngplay_open_callback (player.get (), read, input,
          input->device->size () - input->start) != MNGPLAY_OK) {
    warn (mngplay_get_error (player.get ()));
    player.reset ();
  }
  return player;
}

/* @facts are those of the play that the file asks for. Its frames are the ones
 * to give, since the last of a pass includes the pause before the next. If it
 * repeats, by TERM or by an endless LOOP, a second player counts one pass. */
void
MngplayHandler::measurePass (File &file, const MngplayFacts &facts)
{
  uint64_t count = facts.n_frames;
  bool repeats = facts.play_count != 1 || count == MNGPLAY_UNKNOWN;
  const MngplayFacts *once;

  if (repeats) {
    Player player = openPlayer (&file.input, 1);

    if (mngplay_get_facts (player.get (), &once) == MNGPLAY_OK)
      count = once->n_frames;
  }
  file.count = count <= INT_MAX ? int (count) : 0;
  if (repeats && file.count > 1)
    file.loops = facts.play_count > 1 ? int (facts.play_count - 1) : -1;
}

MngplayHandler::File &
MngplayHandler::file () const
{
  const MngplayFacts *facts;

  if (m_file)
    return *m_file;
  m_file = std::make_unique<File> ();
  File &file = *m_file;
  if (detectFormat (device ()).isEmpty ())
    return file;
  setFormat (detectFormat (device ()));
  file.input = { device (), device ()->pos () };
  if (device ()->isSequential ()) {
    file.copy = std::make_unique<Spool> ();
    if (const char *reason = file.copy->fill (device ())) {
      warn (reason);
      file.copy.reset ();
      return file;
    }
    file.input = { file.copy->device (), 0 };
  }
  file.player = openPlayer (&file.input, 0);
  if (mngplay_get_facts (file.player.get (), &facts) == MNGPLAY_OK) {
    file.size = QSize (int (facts->width), int (facts->height));
    measurePass (file, *facts);
  }
  return file;
}

bool
MngplayHandler::canRead () const
{
  if (m_file)
    return m_file->player && !m_hasEnded &&
        (m_file->count == 0 || m_next < m_file->count);
  QByteArray format = detectFormat (device ());
  if (!format.isEmpty ())
    setFormat (format);
  return !format.isEmpty ();
}

bool
MngplayHandler::read (QImage *image)
{
  MngplayPlayer *player = file ().player.get ();
  const MngplayProblem *problem;
  const MngplayFrame *frame;
  MngplayResult result;

  if (!canRead ())
    return false;
  m_hasEnded = true;
  if ((result = mngplay_next_frame (player, &frame)) != MNGPLAY_OK) {
    warn (result == MNGPLAY_FAILED ? mngplay_get_error (player) : nullptr);
    return false;
  }
  if ((problem = loader_find_lost_image (player, frame))) {
    warn (problem);
    return false;
  }
  if (!allocate (QSize (int (frame->width), int (frame->height)), image))
    return false;
  for (int y = 0; y < image->height (); y++)
    std::memcpy (image->scanLine (y), frame->pixels + y * frame->stride,
        size_t (frame->width) * 4);
  m_delay = getDelay (*frame);
  m_current = m_next++;
  m_hasEnded = m_next == INT_MAX;
  return true;
}

bool
MngplayHandler::supportsOption (ImageOption option) const
{
  return option == Size || option == ImageFormat || option == Animation;
}

QVariant
MngplayHandler::option (ImageOption option) const
{
  switch (option) {
    case Size:
      return file ().size;
    case ImageFormat:
      return imageFormat;
    case Animation:
      return file ().count != 1;
    default:
      return {};
  }
}

int
MngplayHandler::imageCount () const
{
  return file ().count;
}

int
MngplayHandler::loopCount () const
{
  return file ().loops;
}

int
MngplayHandler::currentImageNumber () const
{
  return m_current;
}

int
MngplayHandler::nextImageDelay () const
{
  return m_delay;
}

bool
MngplayHandler::jumpToImage (int number)
{
  if (number < 0 || number >= (file ().count ? file ().count : INT_MAX))
    return false;
  if ((number != m_next || m_hasEnded) &&
      mngplay_seek_frame (file ().player.get (), number) != MNGPLAY_OK)
    return false;
  m_current = m_next = number;
  m_hasEnded = false;
  return file ().player != nullptr;
}

bool
MngplayHandler::jumpToNextImage ()
{
  return jumpToImage (std::max (m_current, 0) + 1);
}
