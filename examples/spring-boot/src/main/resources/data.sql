insert into category values
  (1, 'Fiction', null),
  (2, 'Adventure', 1),
  (3, 'At sea', 2),
  (4, 'Science', null),
  (5, 'Biology', 4),
  (6, 'Poetry', null);

insert into book values
  (1, 'Moby-Dick', 1200, 3),
  (2, 'Treasure Island', 800, 3),
  (3, 'On the Origin of Species', 1500, 5),
  (4, 'Leaves of Grass', 900, 6),
  (5, 'Middlemarch', 1100, 1);
