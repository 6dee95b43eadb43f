from django.db import connection
from django.test import TestCase

from .counts import follower
from .models import Category, Product


class ListingTest(TestCase):
    def setUp(self):
        self.tools = Category.objects.create(name="Tools")
        self.saws = Category.objects.create(name="Saws", parent=self.tools)
        Product.objects.create(cents=900).categories.add(self.tools, self.saws)
        Product.objects.create(cents=500).categories.add(self.tools)

    def page(self):
        with follower(connection) as counts:
            counts.sync()
        return self.client.get("/").content.decode().splitlines()

    def test_a_product_counts_once(self):
        self.assertEqual(self.page(), ["Tools: 2 from 500 cents", "Saws: 1 from 900 cents"])

    def test_an_update_that_sends_no_signal(self):
        Product.objects.filter(cents=900).update(cents=100)
        self.assertEqual(self.page(), ["Tools: 2 from 100 cents", "Saws: 1 from 100 cents"])
