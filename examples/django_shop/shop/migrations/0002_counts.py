from django.db import migrations

from incremental_reach import Follower

# A migration keeps the options of its day. To change them, add one that unfollows and follows.
OPTIONS = {
    "into": "shop_counts",
    "mode": "in",
    "min": ["cents"],
    "edges": {"select": "SELECT id, parent_id FROM shop_category", "keys": {"shop_category": "id"}},
    "items": {
        "products": {
            "select": """SELECT p.id, l.category_id, p.cents
                FROM shop_product p JOIN shop_product_categories l ON l.product_id = p.id""",
            "keys": {"shop_product": "id", "shop_product_categories": "product_id"},
        }
    },
}


def follow(apps, editor):
    with Follower(editor.connection.connection, **OPTIONS) as counts:
        counts.sync()


def unfollow(apps, editor):
    with Follower(editor.connection.connection, **OPTIONS) as counts:
        counts.unfollow()


class Migration(migrations.Migration):
    dependencies = [("shop", "0001_initial")]
    operations = [migrations.RunPython(follow, unfollow)]
