from django.db import migrations

from shop.counts import follower


def follow(apps, editor):
    with follower(editor.connection) as counts:
        counts.sync()


def unfollow(apps, editor):
    with follower(editor.connection) as counts:
        counts.unfollow()


class Migration(migrations.Migration):
    dependencies = [("shop", "0001_initial")]
    operations = [migrations.RunPython(follow, unfollow)]
