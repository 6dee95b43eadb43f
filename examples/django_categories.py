"""A Django application that lists categories by the size of their subtrees.

It uses the PostgreSQL database that PGDATABASE and libpq's other variables name.

python examples/django_categories.py demo         # fills a table, and prints the page
python examples/django_categories.py runserver    # serves the page, beside:
incremental-reach follow '' --table shop_category --columns id,parent_id --mode in \\
    --sum products --into shop_subtree
"""

import os
import secrets
import sys

import django
from django.conf import settings
from django.core.management import execute_from_command_line
from django.db import connection, models, transaction
from django.http import HttpRequest, HttpResponse
from django.urls import path

from incremental_reach import Follower

DATABASE = {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]}
settings.configure(
    DATABASES={"default": DATABASE},
    INSTALLED_APPS=[__name__],
    ROOT_URLCONF=__name__,
    SECRET_KEY=secrets.token_hex(),
    ALLOWED_HOSTS=["localhost", "127.0.0.1"],
)
django.setup()


class Category(models.Model):
    id = models.BigAutoField(primary_key=True)
    name = models.TextField(unique=True)
    parent = models.ForeignKey("self", models.CASCADE, null=True)
    products = models.IntegerField(default=0)

    class Meta:
        db_table = "shop_category"


class Subtree(models.Model):
    """The follower makes this table and keeps it right. Django only reads it."""

    category = models.OneToOneField(
        Category, models.DO_NOTHING, primary_key=True, db_column="vertex"
    )
    count = models.BigIntegerField()
    products = models.BigIntegerField()

    class Meta:
        db_table = "shop_subtree"
        managed = False


def listing(request: HttpRequest) -> HttpResponse:
    subtrees = Subtree.objects.select_related("category").order_by("-count", "-products")
    lines = [f"{s.category.name}: {s.count} categories, {s.products} products\n" for s in subtrees]
    return HttpResponse(lines, content_type="text/plain")


urlpatterns = [path("", listing)]


def demo() -> None:
    if Category._meta.db_table not in connection.introspection.table_names():
        with connection.schema_editor() as editor:
            editor.create_model(Category)
    tree = {"table": "shop_category", "columns": ("id", "parent_id"), "mode": "in"}
    with Follower("", sum="products", into="shop_subtree", **tree) as follower:
        follower.sync()
        with transaction.atomic():
            Category.objects.filter(name="Shop").delete()
            shop = Category.objects.create(name="Shop")
            garden, tools, _, _ = Category.objects.bulk_create(
                Category(name=name, parent=shop, products=products)
                for name, products in [("Garden", 20), ("Tools", 5), ("Books", 10), ("Toys", 5)]
            )
            Category.objects.create(name="Saws", parent=tools, products=20)
            Category.objects.filter(pk=tools.pk).update(parent=garden)  # sends no signal
        follower.sync()
    print(listing(HttpRequest()).content.decode(), end="")


if __name__ == "__main__":
    if sys.argv[1:] == ["demo"]:
        demo()
    else:
        execute_from_command_line()
