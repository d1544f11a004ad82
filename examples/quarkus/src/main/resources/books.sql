insert into Book (id, title) values (1, 'Moby-Dick');
insert into Book (id, title) values (2, 'Middlemarch');
insert into Book (id, title) values (3, 'Persuasion');
