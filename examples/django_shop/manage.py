"""A Django shop that lists its categories by the number of products under each.

It uses SQLite or, if PGDATABASE is set, the PostgreSQL database that libpq's variables name.

python manage.py test
python manage.py migrate
python manage.py runserver    # and beside it:
incremental-reach follow sqlite:///shop.db --config shop/counts.toml
"""

import os

from django.core.management import execute_from_command_line

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "shop.settings")
execute_from_command_line()
