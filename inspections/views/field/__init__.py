"""The field app's server side: its shell, the rings that it keeps, and the visits that it sends."""

from django.urls import path

from inspections.views.field import shell, sync

urlpatterns = [
    path("field/", shell.app, name="field"),
    path("field/rings/<int:pk>/", shell.ring, name="field-ring"),
    path("field/shell/", shell.blank, name="field-shell"),
    path("field/worker.js", shell.worker, name="field-worker"),
    path("field/app.webmanifest", shell.manifest, name="field-manifest"),
    path("field/icon-<int:size>.png", shell.icon, name="field-icon"),
    path("field/sync/session/", sync.session, name="field-session"),
    path("field/sync/rings/", sync.rings, name="field-rings"),
    path("field/sync/visits/<uuid:pk>/", sync.visit, name="field-visit"),
    path("field/sync/visits/<uuid:visit>/pictures/<uuid:pk>/", sync.picture, name="field-picture"),
]
