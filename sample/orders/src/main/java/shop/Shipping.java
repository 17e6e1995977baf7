package shop;

import org.springframework.stereotype.Component;

@Component
class Shipping {
    enum Zone { LOCAL, NATIONAL, EUROPE, WORLD }

    int days(Zone zone) {
        if (zone.equals(Zone.LOCAL)) {
            return 1;
        } else if (zone == Zone.NATIONAL || zone == Zone.EUROPE) {
            return 3;
        } else {
            return 10;
        }
    }

    int cents(int grams, boolean express) {
        return express ? 900 + grams : 400 + grams / 2;
    }
}
