CREATE TABLE `log_minutes` (
	`api` text NOT NULL,
	`time` integer NOT NULL,
	`scope` text NOT NULL,
	`sums` text NOT NULL,
	PRIMARY KEY(`api`, `time`, `scope`)
);
