CREATE TABLE category (id integer PRIMARY KEY, parent_id integer, name text);
CREATE TABLE listing (product_id integer, category_id integer, PRIMARY KEY (product_id, category_id));
INSERT INTO category VALUES (1, NULL, 'tools'), (2, 1, 'saws'), (3, 1, 'garden');
INSERT INTO listing VALUES (1, 2), (1, 3), (2, 2), (3, 1);
