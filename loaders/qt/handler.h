/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives Qt the frames of one pass over a file. QMovie plays further passes by
 * jumping back to the first frame. */
#pragma once

#include <QImageIOHandler>
#include <QSize>
#include <memory>

#include <mngplay.h>

#include "spool.h"

class MngplayHandler : public QImageIOHandler {
public:
  /* "mng" or "jng" by the next bytes of @device, or else empty. */
  static QByteArray detectFormat (QIODevice *device);

  bool canRead () const override;
  bool read (QImage *image) override;

  bool supportsOption (ImageOption option) const override;
  QVariant option (ImageOption option) const override;

  int imageCount () const override;
  int loopCount () const override;
  int currentImageNumber () const override;
  int nextImageDelay () const override;
  bool jumpToImage (int number) override;
  bool jumpToNextImage () override;

private:
  using Player = std::unique_ptr<MngplayPlayer, decltype (&mngplay_free)>;

  /* The part of a device that holds the file. */
  struct Input
  {
    QIODevice *device;
    qint64 start;
  };

  /* What is found when the file is opened. If that fails, it has no player. */
  struct File
  {
    std::unique_ptr<Spool> copy; /* of a device that cannot seek */
    Input input = {};
    Player player = { nullptr, mngplay_free };
    QSize size;
    int count = 0; /* 0 if the frames are too many to count */
    int loops = 0;
  };

  static Player openPlayer (Input *input, int loopCount);
  static void measurePass (File &file, const MngplayFacts &facts);
  /* Qt asks its questions through const methods, and in any order. */
  File &file () const;

  mutable std::unique_ptr<File> m_file;
  int m_current = -1, m_next = 0;
  int m_delay = 0;
  bool m_hasEnded = false;
};
