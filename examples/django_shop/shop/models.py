from django.db import models


class Category(models.Model):
    name = models.TextField()
    parent = models.ForeignKey("self", models.CASCADE, null=True)


class Product(models.Model):
    cents = models.IntegerField()
    categories = models.ManyToManyField(Category)


class Counts(models.Model):
    """The follower makes this table and keeps it right. Django only reads it."""

    category = models.OneToOneField(
        Category, models.DO_NOTHING, primary_key=True, db_column="vertex"
    )
    products = models.BigIntegerField()
    min_cents = models.IntegerField(null=True)

    class Meta:
        managed = False
