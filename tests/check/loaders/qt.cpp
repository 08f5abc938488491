/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Qt plugin, through QImage, QImageReader and QMovie.
 *
 *   qt PLUGIN */

#include "files.h"

#include <QBuffer>
#include <QDir>
#include <QGuiApplication>
#include <QImageReader>
#include <QMovie>
#include <QTemporaryDir>

namespace {

/* Takes @file. */
QByteArray
take (GByteArray *file)
{
  QByteArray bytes (reinterpret_cast<char *> (file->data), int (file->len));

  g_byte_array_unref (file);
  return bytes;
}

/* With @isSequential it cannot seek, like a socket. */
class Device : public QBuffer {
public:
  explicit Device (GByteArray *file, bool isSequential = false)
      : m_isSequential (isSequential)
  {
    setData (take (file));
    open (ReadOnly);
  }

  bool isSequential () const override
  {
    return m_isSequential;
  }

protected:
  qint64 readData (char *to, qint64 size) override
  {
    if (!m_isSequential)
      return QBuffer::readData (to, size);
    QByteArray piece = data ().mid (m_at, int (size));
    std::copy (piece.cbegin (), piece.cend (), to);
    m_at += int (piece.size ());
    return piece.size ();
  }

private:
  bool m_isSequential;
  int m_at = 0;
};

/* A film, and then zeros without end. */
class EndlessDevice : public Device {
public:
  EndlessDevice () : Device (file_new_film (), true)
  {
  }

protected:
  qint64 readData (char *to, qint64 size) override
  {
    std::fill (to + Device::readData (to, size), to + size, 0);
    return size;
  }
};

guint32
getPixel (const QImage &image, int x, int y)
{
  return image.pixel (x, y) << 8 | qAlpha (image.pixel (x, y));
}

guint
getNumber (const QImage &image)
{
  g_assert_false (image.isNull ());
  guint number = film_number (getPixel (image, 0, 0));

  for (int y = 0; y < image.height (); y++) {
    for (int x = 0; x < image.width (); x++)
      g_assert_cmphex (getPixel (image, x, y), ==, film_pixel (number, x, y));
  }
  return number;
}

/* @expected is "COUNT LOOPS FRAME:DELAY ...". */
void
expectPass (Device &&device, const char *expected)
{
  QImageReader reader (&device);
  QByteArray seen = QByteArray::number (reader.imageCount ()) + ' ' +
      QByteArray::number (reader.loopCount ());

  g_assert_true (reader.supportsAnimation ());
  g_assert_true (reader.size () == QSize (5, 3));
  while (reader.canRead ()) {
    guint number = getNumber (reader.read ());

    g_assert_cmpint (reader.currentImageNumber (), ==, number);
    seen += QString::asprintf (" %u:%d", number, reader.nextImageDelay ())
                .toLatin1 ();
  }
  g_assert_cmpstr (seen.constData (), ==, expected);
}

void
testPasses ()
{
  expectPass (Device (file_new_film ()), "3 0 0:100 1:300 2:200");
  expectPass (Device (file_new_film (), true), "3 0 0:100 1:300 2:200");
  expectPass (Device (file_new_repeated (4)), "3 3 0:100 1:300 2:500");
  expectPass (Device (file_new_repeated (FOR_EVER)), "3 -1 0:100 1:300 2:500");
  expectPass (Device (file_new_looped ()), "3 -1 0:100 1:300 2:200");
}

void
testDelaysDoNotDrift ()
{
  Film film = {};

  film.n_frames = 3;
  film.ticks = 30;
  expectPass (Device (film_new (&film)), "3 0 0:33 1:34 2:33");
}

void
testFileInsideADevice ()
{
  Device device (g_byte_array_prepend (
      file_new_film (), reinterpret_cast<const guint8 *> ("head"), 4));

  device.seek (4);
  expectPass (std::move (device), "3 0 0:100 1:300 2:200");
}

void
testJumps ()
{
  Film film = {};

  film.n_frames = film.segment = 30;
  Device device (film_new (&film));
  QImageReader reader (&device);

  for (int number : { 17, 29, 0, 1, 1 }) {
    g_assert_true (reader.jumpToImage (number));
    g_assert_cmpuint (getNumber (reader.read ()), ==, number);
  }
  g_assert_false (reader.jumpToImage (30) || reader.jumpToImage (-1));
  g_assert_true (reader.jumpToNextImage () && reader.jumpToNextImage ());
  g_assert_cmpuint (getNumber (reader.read ()), ==, 3);
}

/* The movie's timer is not used. */
void
testMovie ()
{
  for (auto mode : { QMovie::CacheNone, QMovie::CacheAll }) {
    Device device (file_new_repeated (2));
    QMovie movie (&device);
    QByteArray seen;

    movie.setCacheMode (mode);
    g_assert_cmpint (movie.frameCount (), ==, 3);
    for (movie.start (); movie.state () == QMovie::Running;
         movie.jumpToNextFrame ())
      seen += QByteArray::number (getNumber (movie.currentImage ()));
    g_assert_cmpstr (seen.constData (), ==, "012012");
    g_assert_true (movie.jumpToFrame (1));
    g_assert_cmpuint (getNumber (movie.currentImage ()), ==, 1);
  }
}

void
testJng ()
{
  Device device (file_new_jng ());
  QImageReader reader (&device);

  g_assert_true (reader.format () == "jng");
  g_assert_false (reader.supportsAnimation ());
  g_assert_cmphex (getPixel (reader.read (), 15, 7), ==, 0x80808040);
  g_assert_false (reader.canRead ());
}

void
testDamage ()
{
  GByteArray *cut = file_new_film ();

  g_assert_true (QImage::fromData (take (file_new_damaged_jng ())).isNull ());
  g_assert_true (
      QImage::fromData (take (file_new_film ()).left (60)).isNull ());
  expectPass (
      Device (g_byte_array_set_size (cut, cut->len - 30)), "2 0 0:100 1:300");
}

void
testLimits ()
{
  Device huge (file_new_huge ()), restless (file_new_restless ());
  QImageReader reader (&huge);

  g_assert_true (reader.size () == QSize (10000, 10000));
  g_assert_true (reader.read ().isNull ());
  reader.setDevice (&restless);
  g_assert_cmpint (reader.loopCount (), ==, -1);
  g_assert_cmpint (reader.imageCount (), >, 1);
  g_assert_cmpint (reader.imageCount (), <=, 10001);
}

void
testEndlessDevice ()
{
  static QString message;
  EndlessDevice device;
  QtMessageHandler usual =
      qInstallMessageHandler ([] (QtMsgType, const QMessageLogContext &,
                                  const QString &text) { message = text; });

  g_assert_true (QImageReader (&device).read ().isNull ());
  qInstallMessageHandler (usual);
  g_assert_true (message.contains ("400 MiB"));
}

} // namespace

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, nullptr);
  g_assert_cmpint (argc, ==, 2);

  /* This folder comes before the one that may hold libmng's plugin. */
  QTemporaryDir folder;
  QDir (folder.path ()).mkdir ("imageformats");
  QFile::link (QFileInfo (argv[1]).absoluteFilePath (),
      folder.filePath ("imageformats/libmngplay.so"));
  qputenv ("QT_PLUGIN_PATH", QFile::encodeName (folder.path ()));
  qputenv ("QT_QPA_PLATFORM", "offscreen");
  QGuiApplication application (argc, argv);

  g_test_add_func ("/qt/passes", testPasses);
  g_test_add_func ("/qt/delays", testDelaysDoNotDrift);
  g_test_add_func ("/qt/inside-a-device", testFileInsideADevice);
  g_test_add_func ("/qt/jumps", testJumps);
  g_test_add_func ("/qt/movie", testMovie);
  g_test_add_func ("/qt/jng", testJng);
  g_test_add_func ("/qt/damage", testDamage);
  g_test_add_func ("/qt/limits", testLimits);
  g_test_add_func ("/qt/endless-device", testEndlessDevice);
  return g_test_run ();
}
