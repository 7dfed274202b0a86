{#
    Every setting, without its `btests_` prefix: the default, and what btests.checked_value demands.
    A stored run freezes those marked `frozen`.
#}
{% macro setting_definitions() %}
    {{ return({
        'applications': {'kind': 'relation'},
        'applications_columns': {
            'kind': 'columns', 'frozen': true,
            'required': ['partner_id', 'applied_on'],
            'optional': ['application_id', 'amount', 'defaulted', 'defaulted_on'],
        },
        'levels': {'default': {}, 'kind': 'dictionary'},
        'passthrough_columns': {'default': [], 'kind': 'names'},
        'segment_by': {'default': [], 'kind': 'column_list', 'frozen': true},
        'min_segment_applications': {'default': 200, 'kind': 'whole', 'min': 1, 'frozen': true},
        'predictors': {'default': {}, 'kind': 'dictionary', 'frozen': true},
        'grid': {'default': {}, 'kind': 'dictionary'},
        'max_matrix_rules': {'default': 25000, 'kind': 'whole', 'min': 1, 'max': 5000000},
        'metric': {'default': 's', 'kind': 'choice', 'of': btests.metric_labels(optional=true) | list, 'frozen': true},
        'window_step_days': {'kind': 'whole', 'min': 1, 'max': 3650, 'frozen': true},
        'train': {'kind': 'date_range', 'frozen': true},
        'test': {'kind': 'date_range', 'frozen': true},
        'outcome_lag_days': {'default': 120, 'kind': 'whole', 'min': 0, 'max': 3650, 'frozen': true},
        'break_even_rate': {'default': 0.05, 'kind': 'number', 'min': 0, 'below': 1, 'frozen': true},
        'target': {
            'default': 'potential_loss', 'kind': 'choice', 'frozen': true,
            'of': ['potential_loss', 'default_rate', 'blocked_share'],
        },
        'min_target': {'kind': 'number', 'frozen': true},
        'strategy': {'default': 'recommended', 'kind': 'choice', 'of': ['published', 'recommended'], 'frozen': true},
        'selection': {'default': 'forward', 'kind': 'choice', 'of': ['forward', 'stepwise'], 'frozen': true},
        'manual_triggers': {'kind': 'relation_or_rows'},
        'saving_horizon_days': {'default': 60, 'kind': 'whole', 'min': 1, 'max': 3650},
        'investigation_cost': {'default': 0, 'kind': 'number', 'min': 0},
        'as_of': {'kind': 'day_or_sql'},
        'time_zone': {'default': 'UTC', 'kind': 'time_zone'},
        'stale_after_days': {'kind': 'whole', 'min': 0, 'max': 36500},
        'lookback_days': {'default': 30, 'kind': 'whole', 'min': 0, 'max': 36500},

        'expected_fraud_share': {'default': 0.01, 'kind': 'number', 'min': 0.000001, 'max': 0.2, 'frozen': true},
        'derived_signals': {
            'default': btests.derived_signal_names() | list, 'kind': 'choices', 'frozen': true,
            'of': btests.derived_signal_names() | list,
        },
        'monthly_investigations': {'kind': 'whole', 'min': 1, 'frozen': true},
        'scorecard_window_days': {'default': 28, 'kind': 'whole', 'min': 1, 'max': 364, 'frozen': true},
        'scorecard_step_days': {'default': 7, 'kind': 'whole', 'min': 1, 'max': 364, 'frozen': true},
        'scorecard_loss_floor': {'default': 0.1, 'kind': 'number', 'min': 0, 'below': 1, 'frozen': true},
        'scorecard_base_score': {'default': 600, 'kind': 'whole', 'min': -100000, 'max': 100000, 'frozen': true},
        'scorecard_base_odds': {'default': 1, 'kind': 'number', 'min': 0.000001, 'max': 1000000, 'frozen': true},
        'scorecard_points_to_double': {'default': 20, 'kind': 'whole', 'min': 10, 'max': 1000, 'frozen': true},

        'ratings': {'kind': 'relation'},
        'ratings_columns': {
            'kind': 'columns', 'required': ['entity_id', 'rated_at', 'rating'], 'optional': ['rating_id'],
        },
        'commitments': {'kind': 'relation'},
        'commitments_columns': {
            'kind': 'columns', 'optional': [],
            'required': ['entity_id', 'commitment_id', 'settled_at', 'term', 'promised', 'actual'],
        },
        'commitment_terms': {'kind': 'dictionary'},
        'agreed_default_rate': {'kind': 'number', 'min': 0, 'below': 1},
        'unacceptable_default_rate': {'default': 0.2, 'kind': 'number', 'min': 0, 'max': 1},
        'dip': {'default': {}, 'kind': 'dictionary'},

        'events': {'kind': 'relation'},
        'events_columns': {
            'kind': 'columns', 'required': ['entity_id', 'occurred_at', 'action'], 'optional': ['event_id'],
        },
        'scenarios': {'kind': 'relation_or_rows'},
        'scenarios_columns': {
            'kind': 'columns',
            'required': ['scenario', 'from_state', 'action', 'to_state', 'is_final'],
            'optional': ['is_initial', 'description'],
        },
        'danger_threshold': {'default': 0.5, 'kind': 'number', 'min': 0, 'max': 1},

        'investigations': {'kind': 'relation'},
        'investigations_columns': {
            'kind': 'columns', 'required': ['partner_id', 'closed_on', 'verdict'],
            'optional': ['blocked_on', 'opened_on', 'owner', 'fraud_from', 'fraud_until'],
        },

        'amounts': {'kind': 'relation'},
        'amounts_columns': {'kind': 'columns', 'required': ['amount'], 'optional': ['entity_id', 'amount_id']},
        'benford_min_amount': {'default': 10, 'kind': 'number', 'min': 0},
        'benford_decimals': {'default': 2, 'kind': 'whole', 'min': 0, 'max': 6},
        'benford_min_ranked_count': {'default': 50, 'kind': 'whole', 'min': 1},

        'transactions': {'kind': 'relation'},
        'transactions_columns': {
            'kind': 'columns', 'required': ['account_id', 'occurred_at', 'amount', 'description', 'place'],
            'optional': ['transaction_id', 'is_fraud'],
        },
        'card_event_block': {'kind': 'whole', 'min': 2, 'max': 500},
        'card_levels': {'kind': 'whole', 'min': 2, 'max': 500},
        'card_threshold': {'kind': 'number', 'min': 0, 'max': 1},
        'card_grid': {'default': {}, 'kind': 'dictionary'},
        'card_min_labels': {'default': 10, 'kind': 'whole', 'min': 1},
        'card_retune': {'default': false, 'kind': 'choice', 'of': [true, false]},

        'profile_half_life_days': {'default': 21, 'kind': 'whole', 'min': 1, 'max': 3650},
        'profile_history_days': {'default': 365, 'kind': 'whole', 'min': 1, 'max': 36500},
        'profile_min_history': {'default': 20, 'kind': 'whole', 'min': 1},
        'profile_rule_days': {'default': 730, 'kind': 'whole', 'min': 0, 'max': 36500},
        'case_evidence_days': {'default': 90, 'kind': 'whole', 'min': 1, 'max': 36500},
        'case_quiet_days': {'default': 90, 'kind': 'whole', 'min': 0, 'max': 36500},
        'case_min_confidence': {'default': 0.7, 'kind': 'number', 'min': 0, 'max': 1},
        'case_default_cost': {'kind': 'number', 'min': 0},

        'file_format': {'default': {}, 'kind': 'dictionary'},
        'demo': {'default': {}, 'kind': 'dictionary'},
        'activate_run': {'kind': 'text'},
    }) }}
{% endmacro %}


{# The default grid of a B-test: Table 2 of Afanasiev and Smirnova, "Predictive Fraud Analytics: B-tests". #}
{% macro default_grid() %}
    {{ return({
        'period_days': [7, 14, 30, 60],
        'min_applications': [10, 15, 20, 30, 50],
        'bin_count': [3, 6, 10],
        'threshold': [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
        'loss_period_days': [60, 90],
    }) }}
{% endmacro %}


{# What each value on an axis of the grid must be. #}
{% macro axis_definitions() %}
    {{ return({
        'period_days': {'kind': 'whole', 'min': 1, 'max': 3650},
        'min_applications': {'kind': 'whole', 'min': 1},
        'min_hits': {'kind': 'whole', 'min': 1},
        'bin_count': {'kind': 'whole', 'min': 2, 'max': 50},
        'threshold': {'kind': 'number', 'min': 0, 'max': 1},
        'loss_period_days': {'kind': 'whole', 'min': 2, 'max': 3650},
    }) }}
{% endmacro %}


{# Sizes beyond which the build is refused at once, rather than left to exhaust the warehouse. #}
{% macro limits() %}
    {{ return({
        'predictors': 200, 'rules': 1000000000, 'rules_at_once': 5000000, 'flag_variants': 500, 'levels': 200,
        'range_values': 1000,
    }) }}
{% endmacro %}
