/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <QImageIOPlugin>

#include "handler.h"

class MngplayPlugin : public QImageIOPlugin {
  Q_OBJECT
  Q_PLUGIN_METADATA (IID
      "org.qt-project.Qt.QImageIOHandlerFactoryInterface" FILE "plugin.json")

public:
  Capabilities capabilities (
      QIODevice *device, const QByteArray &format) const override
  {
    QByteArray name =
        format.isEmpty () ? MngplayHandler::detectFormat (device) : format;

    return name == "mng" || name == "jng" ? CanRead : Capabilities ();
  }

  QImageIOHandler *create (
      QIODevice *device, const QByteArray &format) const override
  {
    QImageIOHandler *handler = new MngplayHandler;

    handler->setDevice (device);
    handler->setFormat (format);
    return handler;
  }
};

#include "plugin.moc"
