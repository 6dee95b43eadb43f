from django.http import HttpRequest, HttpResponse
from django.urls import path

from .models import Counts


def listing(request: HttpRequest) -> HttpResponse:
    rows = Counts.objects.select_related("category").filter(products__gt=0).order_by("-products")
    lines = [f"{row.category.name}: {row.products} from {row.min_cents} cents\n" for row in rows]
    return HttpResponse(lines, content_type="text/plain")


urlpatterns = [path("", listing)]
