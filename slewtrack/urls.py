from django.urls import include, path

from slewtrack import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("", include("slewtrack.accounts.urls")),
    path("", include("inspections.urls")),
]
