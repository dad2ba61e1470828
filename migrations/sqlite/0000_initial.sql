CREATE TABLE `sequences` (
	`name` text PRIMARY KEY NOT NULL,
	`last` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `calibrations` (
	`id` integer PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`low_threshold` integer NOT NULL,
	`medium_threshold` integer NOT NULL,
	`high_threshold` integer NOT NULL,
	`decay_factor` real NOT NULL,
	`strategy` text NOT NULL,
	`max_drift` real NOT NULL,
	`miss_cost` real NOT NULL,
	`unreviewed` text NOT NULL,
	`audit_rate` real NOT NULL,
	`exact` text NOT NULL,
	`anchors` text NOT NULL,
	`false_positive_count` integer NOT NULL,
	`missed_threat_count` integer NOT NULL,
	`version` integer NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	CONSTRAINT "thresholds_in_order" CHECK(0 <= low_threshold and low_threshold < medium_threshold and medium_threshold < high_threshold and high_threshold <= 100),
	CONSTRAINT "decay_factor_in_range" CHECK(decay_factor between 0 and 1)
);
--> statement-breakpoint
CREATE UNIQUE INDEX `calibrations_user_id_unique` ON `calibrations` (`user_id`);--> statement-breakpoint
CREATE TABLE `memories` (
	`calibration` integer PRIMARY KEY NOT NULL,
	`memory` text NOT NULL,
	FOREIGN KEY (`calibration`) REFERENCES `calibrations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `history` (
	`subject` text NOT NULL,
	`version` integer NOT NULL,
	`cause` text NOT NULL,
	`actor` text NOT NULL,
	`before` text,
	`after` text NOT NULL,
	`event_id` text,
	`created_at` integer NOT NULL,
	PRIMARY KEY(`subject`, `version`)
);
--> statement-breakpoint
CREATE TABLE `events` (
	`id` integer PRIMARY KEY NOT NULL,
	`subject` text NOT NULL,
	`key` text NOT NULL,
	`key_is_number` integer NOT NULL,
	`score` real,
	`level` text NOT NULL,
	`version` integer NOT NULL,
	`segment` text NOT NULL,
	`metadata` text NOT NULL,
	`detail` text,
	`review` integer NOT NULL,
	`stamp` real,
	`occurred_at` integer NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `events_by_key` ON `events` (`subject`,`key`);--> statement-breakpoint
CREATE INDEX `events_by_time` ON `events` (`subject`,`occurred_at`,`id`);--> statement-breakpoint
CREATE TABLE `segments` (
	`subject` text NOT NULL,
	`name` text NOT NULL,
	`value` text NOT NULL,
	`tag` text NOT NULL,
	`segment` text NOT NULL,
	`place` integer NOT NULL,
	PRIMARY KEY(`subject`, `name`, `value`, `tag`)
);
--> statement-breakpoint
CREATE TABLE `feedback` (
	`id` integer NOT NULL,
	`subject` text NOT NULL,
	`event` integer PRIMARY KEY NOT NULL,
	`type` text NOT NULL,
	`threat` integer NOT NULL,
	`stamp` real,
	`expected_level` text,
	`suggested_score` real,
	`notes` text,
	`segment` text NOT NULL,
	`metadata` text NOT NULL,
	`adjustment` text,
	`reason` text,
	`actor` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`event`) REFERENCES `events`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `feedback_by_id` ON `feedback` (`subject`,`id`);--> statement-breakpoint
CREATE TABLE `feedback_counts` (
	`subject` text NOT NULL,
	`type` text NOT NULL,
	`camera_id` text NOT NULL,
	`count` integer NOT NULL,
	PRIMARY KEY(`subject`, `type`, `camera_id`)
);
--> statement-breakpoint
CREATE TABLE `tallies` (
	`subject` text NOT NULL,
	`tag` text NOT NULL,
	`day` integer NOT NULL,
	`point` integer NOT NULL,
	`level` text NOT NULL,
	`events` integer NOT NULL,
	`threats` integer NOT NULL,
	`benign` integer NOT NULL,
	`audited_threats` integer NOT NULL,
	`audited_benign` integer NOT NULL,
	PRIMARY KEY(`subject`, `tag`, `day`, `point`, `level`)
);
--> statement-breakpoint
CREATE TABLE `version_tallies` (
	`subject` text NOT NULL,
	`version` integer NOT NULL,
	`level` text NOT NULL,
	`day` integer NOT NULL,
	`events` integer NOT NULL,
	`threats` integer NOT NULL,
	`benign` integer NOT NULL,
	`audited_threats` integer NOT NULL,
	`audited_benign` integer NOT NULL,
	PRIMARY KEY(`subject`, `version`, `level`, `day`)
);
--> statement-breakpoint
CREATE TABLE `datasets` (
	`id` integer PRIMARY KEY NOT NULL,
	`name` text,
	`rows` integer NOT NULL,
	`positives` integer NOT NULL,
	`label` text,
	`columns` text NOT NULL,
	`warnings` text NOT NULL,
	`created_at` integer NOT NULL,
	`profiles` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `datasets_name_unique` ON `datasets` (`name`);--> statement-breakpoint
CREATE TABLE `chunks` (
	`dataset` integer NOT NULL,
	`part` integer NOT NULL,
	`bytes` blob NOT NULL,
	PRIMARY KEY(`dataset`, `part`),
	FOREIGN KEY (`dataset`) REFERENCES `datasets`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `catalog` (
	`id` integer PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`name` text NOT NULL,
	`latest` integer NOT NULL,
	`active` integer,
	`changes` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `catalog_by_name` ON `catalog` (`kind`,`name`);--> statement-breakpoint
CREATE TABLE `editions` (
	`kind` text NOT NULL,
	`name` text NOT NULL,
	`version` integer NOT NULL,
	`actor` text NOT NULL,
	`created_at` integer NOT NULL,
	`content` text NOT NULL,
	`bulk` text,
	PRIMARY KEY(`kind`, `name`, `version`)
);
--> statement-breakpoint
CREATE TABLE `documents` (
	`kind` text NOT NULL,
	`name` text NOT NULL,
	`content` text NOT NULL,
	PRIMARY KEY(`kind`, `name`)
);
--> statement-breakpoint
CREATE TABLE `attacks` (
	`id` integer PRIMARY KEY NOT NULL,
	`api` text NOT NULL,
	`type` text NOT NULL,
	`client_id` text NOT NULL,
	`attack_code` text NOT NULL,
	`values` text NOT NULL,
	`thresholds` text NOT NULL,
	`false_positive` integer NOT NULL,
	`observed_at` integer NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `attacks_by_time` ON `attacks` (`api`,`observed_at`,`id`);--> statement-breakpoint
CREATE INDEX `attacks_by_client` ON `attacks` (`api`,`client_id`,`observed_at`,`id`);--> statement-breakpoint
CREATE TABLE `receipts` (
	`api` text NOT NULL,
	`kind` text NOT NULL,
	`slot` integer NOT NULL,
	`digest` text NOT NULL,
	PRIMARY KEY(`api`, `kind`, `slot`)
);
--> statement-breakpoint
CREATE INDEX `receipts_by_digest` ON `receipts` (`api`,`digest`);