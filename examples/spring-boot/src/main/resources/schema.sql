create table category (
  id        int primary key,
  name      varchar(100) not null,
  parent_id int references category
);

create table book (
  id          int primary key,
  title       varchar(200) not null,
  cents       int not null,
  category_id int not null references category
);
